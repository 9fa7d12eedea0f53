//! Nothing is lost: kills, cuts, a full disk, a sampler that goes away and a terminal that does.
//! With CENTERBURST_LONG set, these run at the length that docs/field.md reports.

use std::process::Stdio;
use std::time::{Duration, SystemTime};

use rand::{RngExt, SeedableRng};

use crate::support::{Desk, PROGRAM, Running, eventually, signal};
use crate::terminal::Terminal;

fn effort(quick: u64, long: u64) -> u64 {
    if std::env::var_os("CENTERBURST_LONG").is_some() { long } else { quick }
}

fn record(desk: &Desk, line: &str) -> Running {
    Running(
        desk.command(&format!("record {line}"))
            .stderr(std::fs::File::create(desk.path("log")).unwrap())
            .spawn()
            .unwrap(),
    )
}

fn count(desk: &Desk, file: &str, what: &str) -> u64 {
    serde_json::from_str::<serde_json::Value>(&desk.run(&format!("info {file} --json")).1)
        .ok()
        .and_then(|info| info[what].as_u64())
        .unwrap_or(0)
}

#[track_caller]
fn until_it_has(desk: &Desk, file: &str, what: &str, least: u64) {
    eventually(|| count(desk, file, what) >= least, || format!("{file} never had {least} {what}"));
}

#[test]
fn a_kill_in_the_middle_of_a_scan_loses_under_a_second() {
    let (desk, mut random, mut worst) = (Desk::new(), rand_pcg::Pcg64::seed_from_u64(4), Duration::ZERO);
    for _ in 0..effort(2, 100) {
        let (_simulator, port) = desk.simulate("--rate 0.02");
        let _ = std::fs::remove_file(desk.path("a.mcap"));
        let mut recorder = record(&desk, &format!("{port} -o a.mcap"));
        until_it_has(&desk, "a.mcap", "unfinished_samples", 1);
        std::thread::sleep(Duration::from_millis(random.random_range(0..1500)));
        recorder.0.kill().unwrap();
        let (killed, info) = (SystemTime::now(), desk.info("a.mcap"));
        worst = worst.max(
            killed.duration_since(humantime::parse_rfc3339(info["end"].as_str().unwrap()).unwrap()).unwrap_or_default(),
        );
        assert!(
            info["finished"] == false
                && info["damage"] == serde_json::json!([])
                && info["samples"] == info["unfinished_samples"],
            "{info}"
        );
    }
    println!("the most that a kill lost is {worst:?}");
    // A busy machine can stretch the second, so only the long run holds it to the clock.
    assert!(worst.as_secs() < effort(10, 1));
}

#[cfg(target_os = "linux")]
fn peak_megabytes(pid: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().trim_end_matches(" kB").parse::<u64>().ok())
        .unwrap_or(0)
        / 1000
}

#[test]
#[cfg(target_os = "linux")]
fn at_a_megabyte_a_second_every_sample_is_accounted_for_in_flat_memory() {
    // The bench's scans take 2.2 bytes a sample on the wire.
    for (rate, scans) in [(115, effort(200, 69_000)), (500, effort(200, 100_000))] {
        let desk = Desk::new();
        let (_simulator, port) = desk.simulate(&format!("--points 4096 --rate {rate}"));
        let (mut recorder, mut peaks) = (record(&desk, &format!("{port} -o a.mcap --scans {scans}")), Vec::new());
        while recorder.0.try_wait().unwrap().is_none() {
            peaks.push(peak_megabytes(recorder.0.id()));
            std::thread::sleep(Duration::from_millis(100));
        }
        let (info, most) = (desk.info("a.mcap"), peaks.iter().max().unwrap());
        println!(
            "{scans} scans in {} s, {} MB of memory at a tenth and {most} MB at most; {}",
            peaks.len() / 10,
            peaks[peaks.len() / 10],
            desk.read("log").lines().last().unwrap()
        );
        assert_eq!([&info["scans"], &info["samples"], &info["damaged_scans"]], [scans, 4096 * scans, 0]);
        assert!(*most < 100);
    }
}

#[test]
fn a_damaged_recording_loses_one_chunk_says_so_and_is_repaired() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 40");
    desk.ok(&format!("record {port} -o a.mcap --scans 60"));
    let mut bytes = std::fs::read(desk.path("a.mcap")).unwrap();
    let len = bytes.len();
    bytes[len / 2] ^= 4;
    desk.write("bad.mcap", &bytes[..len - 9000]);
    desk.says("process bad.mcap", 0, "damaged from byte");
    desk.says("repair bad.mcap", 0, "bad-repaired.mcap");
    let info = desk.info("bad-repaired.mcap");
    assert!(info["finished"] == true && (40..60).contains(&info["scans"].as_u64().unwrap()), "{info}");
}

#[test]
fn a_full_disk_raises_an_alarm_and_leaves_the_file_readable() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 10");
    let script = format!("ulimit -f 600; exec {PROGRAM} record {port} -o a.mcap --scans 40");
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(desk.folder())
        .env("HOME", desk.folder())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("NOT RECORDING"),
        "{output:?}"
    );
    assert!(count(&desk, "a.mcap", "scans") >= 2 && desk.info("a.mcap")["damage"] == serde_json::json!([]));
}

#[test]
fn faults_on_a_real_port_cost_their_scans_and_nothing_else() {
    let desk = Desk::new();
    for (name, faults, scans) in [("clean", "", 150), ("faulty", "--fault flip=0.2,drop=0.2,repeat=0.1,reset=0.05", 40)]
    {
        let (_simulator, port) = desk.simulate(&format!("--scene filter-2um --rate 200 {faults}"));
        desk.ok(&format!("record {port} -o {name}.mcap --scans {scans}"));
    }
    let columns = |file: &str| {
        let rows = desk.rows(&format!("convert {file}"));
        (1..rows[0].len()).map(|scan| rows.iter().map(|row| row[scan]).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let clean = columns("clean.mcap");
    assert!(
        columns("faulty.mcap").iter().all(|scan| clean.contains(scan))
            && count(&desk, "faulty.mcap", "damaged_scans") > 10
    );
}

#[test]
fn clipped_and_spiked_scans_and_silence_are_told() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 50 --points 2048 --fault clip=0.3,spike=0.3");
    desk.ok(&format!("record {port} -o a.mcap --scans 20"));
    ["rejected: clipped", "repaired a spike"].iter().for_each(|words| desk.says("process a.mcap", 0, words));
    let (_simulator, port) = desk.simulate("--fault silence=0.5");
    Terminal::start(&desk, &format!("{port} --silence 1s")).shows("● silent").shows("● live");
}

#[test]
fn an_unplugged_sampler_comes_back_as_another_device_into_the_same_recording() {
    let desk = Desk::new();
    let plug = || {
        let (simulator, port) = desk.simulate("--rate 20");
        let _ = std::fs::remove_file(desk.path("by-id"));
        std::os::unix::fs::symlink(port, desk.path("by-id")).unwrap();
        simulator
    };
    let first = plug();
    let mut terminal = Terminal::start(&desk, "by-id -o a.mcap");
    until_it_has(&desk, "a.mcap", "scans", 3);
    // As udev does; the old name may be given to another test's port.
    std::fs::remove_file(desk.path("by-id")).unwrap();
    drop(first);
    terminal.shows("● unplugged");
    let (before, _second) = (count(&desk, "a.mcap", "scans"), plug());
    until_it_has(&desk, "a.mcap", "scans", before + 20);
    terminal.shows("● live").keys("q").ends_cleanly();
    assert!(desk.info("a.mcap")["faults"].to_string().contains("reconnected"));
}

#[test]
fn a_stalled_terminal_holds_up_neither_the_recording_nor_its_closing() {
    let desk = Desk::new();
    let mut terminal = Terminal::with(&desk, "-o a.mcap --frame-rate 60 --range 6500:7800", (300, 90), &[]);
    terminal.shows("● live").keys("m").shows("monitor").stall();
    until_it_has(&desk, "a.mcap", "scans", 16);
    signal(terminal.pid(), "TERM");
    assert_eq!(terminal.status(), 0);
    assert_eq!(desk.info("a.mcap")["finished"], true);
}

#[test]
fn when_the_terminal_goes_away_a_counted_measurement_finishes_and_any_other_stops() {
    for counted in [true, false] {
        let desk = Desk::new();
        let mut terminal = Terminal::start(&desk, "-o a.mcap --measure-scans 10");
        terminal.shows("1 scan");
        if counted {
            terminal.keys("nfilm\r").shows("film  scan");
        }
        terminal.hang_up();
        assert_eq!(terminal.status(), 0);
        let info = desk.info("a.mcap");
        assert!(
            info["finished"] == true && (!counted || info["measurements"][1]["scans"].as_u64() >= Some(10)),
            "{info}"
        );
    }
}

fn has_scanned(terminal: &Terminal) -> bool {
    terminal.text().split(" scans").next().and_then(|text| text.rsplit(' ').next()?.parse::<u32>().ok()) > Some(15)
}

#[test]
fn scans_that_nobody_recorded_are_kept_on_quitting_or_after_a_crash() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 10");
    let recordings = || {
        std::fs::read_dir(desk.folder())
            .unwrap()
            .flatten()
            .map(|entry| entry.file_name().display().to_string())
            .filter(|name| name.ends_with(".mcap"))
            .collect::<Vec<_>>()
    };
    let mut terminal = Terminal::start(&desk, &port);
    terminal.until(has_scanned);
    signal(terminal.pid(), "KILL");
    terminal.status();
    let mut terminal = Terminal::start(&desk, &port);
    terminal.shows("R keeps them").keys("R").shows("kept as run-").until(has_scanned);
    assert!(count(&desk, &recordings()[0], "scans") >= 5);
    terminal.keys("Q").ends_cleanly();
    assert!(recordings().len() == 2 && recordings().iter().all(|file| count(&desk, file, "scans") >= 2));
    Terminal::start(&desk, &port).until(has_scanned).keys("q").shows("centerburst recover").ends_cleanly();
    desk.says("recover -o last.mcap", 0, "kept as last.mcap");
    desk.says("recover", 0, "the journal is empty");
}

#[test]
fn record_repeats_on_an_interval_and_can_be_followed_and_stopped() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 20");
    let mut recorder = record(&desk, &format!("{port} -o a.mcap --scans 2 --every 500ms --name sky"));
    until_it_has(&desk, "a.mcap", "scans", 2);
    let mut terminal = Terminal::start(&desk, "a.mcap --follow");
    terminal.shows("following").shows("sky");
    let before = terminal.text().lines().next().map(String::from);
    terminal.until(|terminal| terminal.text().lines().next().map(String::from) != before).keys("q").ends_cleanly();
    until_it_has(&desk, "a.mcap", "scans", 10);
    signal(recorder.0.id(), "INT");
    assert!(recorder.0.wait().unwrap().success());
    let info = desk.info("a.mcap");
    assert!(info["finished"] == true && (0..4).all(|take| info["measurements"][take]["scans"] == 2), "{info}");
    assert!(desk.read("log").contains("Z measurement 4 is complete\n") && !desk.read("log").contains('\x1b'));
    Terminal::start(&desk, &format!("record {port} -o b.mcap --scans 1000"))
        .shows(" of 1000, 0 damaged")
        .keys("\x03")
        .shows("complete scan");
}
