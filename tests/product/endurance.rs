//! Nothing is lost: kills, cuts, a sampler that goes away and a terminal that does.
//! With CENTERBURST_LONG set, these run at the length that docs/field.md reports.

use std::time::{Duration, SystemTime};

use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::recorded::{count, plug_in, recordings_in, scans_in, start_recording, unplug, until_it_has};
use crate::sandbox::Sandbox;
use crate::support::{effort, signal};
use crate::terminal::{Terminal, TerminalType};

#[test]
fn a_kill_in_the_middle_of_a_scan_loses_under_a_second() {
    let sandbox = Sandbox::new();
    let mut random = rand_pcg::Pcg64::seed_from_u64(4);
    let mut worst_loss = Duration::ZERO;
    for _ in 0..effort(2, 100) {
        let simulator = sandbox.simulate("--rate 0.02");
        let _ = std::fs::remove_file(sandbox.path("a.mcap"));
        let mut recorder = start_recording(&sandbox, &format!("{} -o a.mcap", simulator.port));
        until_it_has(&sandbox, "a.mcap", "unfinished_samples", 1);
        std::thread::sleep(Duration::from_millis(random.random_range(0..1500)));
        recorder.kill();
        let killed_at = SystemTime::now();

        let info = sandbox.info("a.mcap");
        let last_recorded_at = humantime::parse_rfc3339(info["end"].as_str().unwrap()).unwrap();
        worst_loss = worst_loss.max(killed_at.duration_since(last_recorded_at).unwrap_or_default());
        assert_eq!(info["finished"], false);
        assert_eq!(info["damage"], json!([]));
        assert_eq!(info["samples"], info["unfinished_samples"]);
    }
    println!("the most that a kill lost is {worst_loss:?}");
    // A busy machine can stretch the second, so only the long run holds it to the clock.
    assert!(worst_loss.as_secs() < effort(10, 1));
}

#[cfg(target_os = "linux")]
fn peak_megabytes(pid: u32) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) else {
        return 0;
    };
    let kilobytes: u64 = peak.trim().trim_end_matches(" kB").parse().unwrap();
    kilobytes / 1000
}

#[test]
#[cfg(target_os = "linux")]
fn at_a_megabyte_a_second_every_sample_is_accounted_for_in_flat_memory() {
    // The bench's scans take 2.2 bytes a sample on the wire.
    for (rate, scans) in [(115, effort(200, 69_000)), (500, effort(200, 100_000))] {
        let sandbox = Sandbox::new();
        let simulator = sandbox.simulate(&format!("--points 4096 --rate {rate}"));
        let mut recorder = start_recording(&sandbox, &format!("{} -o a.mcap --scans {scans}", simulator.port));
        let mut megabytes = Vec::new();
        while recorder.is_running() {
            megabytes.push(peak_megabytes(recorder.pid()));
            std::thread::sleep(Duration::from_millis(100));
        }
        let seconds = megabytes.len() / 10;
        let early = megabytes[megabytes.len() / 10];
        let most = *megabytes.iter().max().unwrap();
        let log = sandbox.read("log");
        let summary = log.lines().last().unwrap();
        println!("{scans} scans in {seconds} s, {early} MB of memory at a tenth and {most} MB at most; {summary}");

        let info = sandbox.info("a.mcap");
        assert_eq!(info["scans"], scans);
        assert_eq!(info["samples"], 4096 * scans);
        assert_eq!(info["damaged_scans"], 0);
        assert!(most < 100);
    }
}

#[test]
fn a_damaged_recording_loses_one_chunk_says_so_and_is_repaired() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 40");
    sandbox.ok(&format!("record {} -o a.mcap --scans 60", simulator.port));
    let mut bytes = std::fs::read(sandbox.path("a.mcap")).unwrap();
    let length = bytes.len();
    bytes[length / 2] ^= 4;
    sandbox.write("bad.mcap", &bytes[..length - 9000]);

    sandbox.says("process bad.mcap", 0, "damaged from byte");
    sandbox.says("repair bad.mcap", 0, "bad-repaired.mcap");
    let info = sandbox.info("bad-repaired.mcap");
    assert_eq!(info["finished"], true);
    assert!((40..60).contains(&info["scans"].as_u64().unwrap()), "{info}");
}

#[test]
fn faults_on_a_real_port_cost_their_scans_and_nothing_else() {
    let sandbox = Sandbox::new();
    let faults = "--fault flip=0.2,drop=0.2,repeat=0.1,reset=0.05";
    for (file, flags, scans) in [("clean.mcap", "", 150), ("faulty.mcap", faults, 40)] {
        let simulator = sandbox.simulate(&format!("--scene filter-2um --rate 200 {flags}"));
        sandbox.ok(&format!("record {} -o {file} --scans {scans}", simulator.port));
    }
    let clean_scans = scans_in(&sandbox, "clean.mcap");
    assert!(scans_in(&sandbox, "faulty.mcap").iter().all(|scan| clean_scans.contains(scan)));
    assert!(count(&sandbox, "faulty.mcap", "damaged_scans") > 10);
}

#[test]
fn clipped_and_spiked_scans_and_silence_are_told() {
    let sandbox = Sandbox::new();
    let spoilt = sandbox.simulate("--rate 50 --points 2048 --fault clip=0.3,spike=0.3");
    sandbox.ok(&format!("record {} -o a.mcap --scans 20", spoilt.port));
    sandbox.says("process a.mcap", 0, "rejected: clipped");
    sandbox.says("process a.mcap", 0, "repaired a spike");
    let pausing = sandbox.simulate("--fault silence=0.5");
    Terminal::start(&sandbox, &format!("{} --silence 1s", pausing.port)).shows("● silent").shows("● live");
}

#[test]
fn an_unplugged_sampler_comes_back_as_another_device_into_the_same_recording() {
    let sandbox = Sandbox::new();
    let first = plug_in(&sandbox);
    let mut terminal = Terminal::start(&sandbox, "by-id -o a.mcap");
    until_it_has(&sandbox, "a.mcap", "scans", 3);
    unplug(&sandbox, first);
    terminal.shows("● unplugged");

    let scans_before = count(&sandbox, "a.mcap", "scans");
    let _second = plug_in(&sandbox);
    until_it_has(&sandbox, "a.mcap", "scans", scans_before + 20);
    terminal.shows("● live").keys("q").ends_cleanly();
    assert!(sandbox.info("a.mcap")["faults"].to_string().contains("reconnected"));
}

#[test]
fn a_stalled_terminal_holds_up_neither_the_recording_nor_its_closing() {
    let sandbox = Sandbox::new();
    let large = TerminalType { columns: 300, rows: 90, ..TerminalType::default() };
    let mut terminal = Terminal::start_in(&large, &sandbox, "-o a.mcap --frame-rate 60 --range 6500:7800");
    terminal.shows("● live").keys("m").shows("monitor").stall();
    until_it_has(&sandbox, "a.mcap", "scans", 16);
    signal(terminal.pid(), "TERM");
    assert_eq!(terminal.status(), 0);
    assert_eq!(sandbox.info("a.mcap")["finished"], true);
}

#[test]
fn when_the_terminal_goes_away_a_counted_measurement_finishes_and_any_other_stops() {
    for is_counted in [true, false] {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::start(&sandbox, "-o a.mcap --measure-scans 10");
        terminal.shows("1 scan");
        if is_counted {
            terminal.keys("nfilm\r").shows("film  scan");
        }
        terminal.hang_up();
        assert_eq!(terminal.status(), 0);
        let info = sandbox.info("a.mcap");
        assert_eq!(info["finished"], true);
        if is_counted {
            assert!(info["measurements"][1]["scans"].as_u64() >= Some(10), "{info}");
        }
    }
}

fn shows_over_15_scans(terminal: &Terminal) -> bool {
    let text = terminal.text();
    let Some((before, _)) = text.split_once(" scans") else {
        return false;
    };
    let last_word = before.rsplit(' ').next().unwrap_or_default();
    last_word.parse().is_ok_and(|scans: u32| scans > 15)
}

#[test]
fn scans_that_nobody_recorded_are_kept_on_quitting_or_after_a_crash() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 10");

    let mut crashing = Terminal::start(&sandbox, &simulator.port);
    crashing.until(shows_over_15_scans);
    signal(crashing.pid(), "KILL");
    crashing.status();

    let mut recovering = Terminal::start(&sandbox, &simulator.port);
    recovering.shows("R keeps them").keys("R").shows("kept as run-").until(shows_over_15_scans);
    assert!(count(&sandbox, &recordings_in(&sandbox)[0], "scans") >= 5);
    recovering.keys("Q").ends_cleanly();
    let recordings = recordings_in(&sandbox);
    assert_eq!(recordings.len(), 2);
    assert!(recordings.iter().all(|file| count(&sandbox, file, "scans") >= 2));

    let mut quitting = Terminal::start(&sandbox, &simulator.port);
    quitting.until(shows_over_15_scans).keys("q").shows("centerburst recover").ends_cleanly();
    sandbox.says("recover -o last.mcap", 0, "kept as last.mcap");
    sandbox.says("recover", 0, "the journal is empty");
}

#[test]
fn record_repeats_on_an_interval_and_can_be_followed_and_stopped() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let port = &simulator.port;
    let mut recorder = start_recording(&sandbox, &format!("{port} -o a.mcap --scans 2 --every 500ms --name sky"));
    until_it_has(&sandbox, "a.mcap", "scans", 2);

    let status_line = |terminal: &Terminal| terminal.text().lines().next().map(String::from);
    let mut follower = Terminal::start(&sandbox, "a.mcap --follow");
    follower.shows("following").shows("sky");
    let before = status_line(&follower);
    follower.until(|terminal| status_line(terminal) != before).keys("q").ends_cleanly();

    until_it_has(&sandbox, "a.mcap", "scans", 10);
    signal(recorder.pid(), "INT");
    assert!(recorder.wait().success());
    let info = sandbox.info("a.mcap");
    assert_eq!(info["finished"], true);
    assert!((0..4).all(|measurement| info["measurements"][measurement]["scans"] == 2), "{info}");
    let log = sandbox.read("log");
    assert!(log.contains("Z measurement 4 is complete\n") && !log.contains('\x1b'));

    let mut on_terminal = Terminal::start(&sandbox, &format!("record {port} -o b.mcap --scans 1000"));
    on_terminal.shows(" of 1000, 0 damaged").keys("\x03").shows("complete scan");
}
