//! On a full disk every scan is kept or counted. A limit on the size of files stands in for the disk, since it can be
//! set and lifted while a run goes on. The ignored trial fills real file systems.

use std::process::{Command, Stdio};

use rand::{RngExt, SeedableRng};
use rustix::process::{Pid, Resource, Rlimit, prlimit};
use serde_json::json;

use crate::recorded::{
    assert_ended, count, first_scans_of_simulator, recordings_in, scans_in, until_it_gains, until_it_has,
    until_listed_as,
};
use crate::sandbox::Sandbox;
use crate::support::{Device, PROGRAM, effort, signal};
use crate::terminal::{Terminal, TerminalType};

const SCENE: &str = "--scene filter-2um --points 1000";

/// No file of the sandbox's one run may grow past `bytes` from now on.
fn limit_files(sandbox: &Sandbox, bytes: Option<u64>) {
    let process = Pid::from_raw(sandbox.running()[0] as i32);
    prlimit(process, Resource::Fsize, Rlimit { current: bytes, maximum: None }).unwrap();
}

/// The number before `words`, or 0 if the text does not have them.
fn number_before(words: &str, text: &str) -> usize {
    let Some((before, _)) = text.rsplit_once(words) else { return 0 };
    before.split_whitespace().rev().find_map(|word| word.parse().ok()).unwrap()
}

/// A console of 80×24 that records to a.mcap, and whose disk has just filled so that files can have `bytes`.
fn console_on_full_disk(sandbox: &Sandbox, bytes: u64) -> (Device, Terminal) {
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 20"));
    let small = TerminalType { columns: 80, rows: 24, ..TerminalType::default() };
    let mut terminal =
        Terminal::start_in(&small, sandbox, &format!("{} -o a.mcap --screen false --silence 1s", simulator.port));
    until_it_has(sandbox, "a.mcap", "scans", 15);
    limit_files(sandbox, Some(bytes));
    terminal.shows("NOT RECORDING: cannot record to a.mcap");
    (simulator, terminal)
}

/// Stops the simulator, and gives the number of scans that it has sent.
fn halt(simulator: &Device, terminal: &mut Terminal) -> usize {
    signal(simulator.process.pid(), "STOP");
    number_before(" scans", terminal.shows("● silent").text().lines().next().unwrap())
}

fn scans_in_all_recordings(sandbox: &Sandbox) -> Vec<Vec<f64>> {
    recordings_in(sandbox).iter().flat_map(|file| scans_in(sandbox, file)).collect()
}

#[test]
fn scans_wait_in_the_journal_or_in_memory_and_reach_the_file_when_there_is_room_again() {
    let sandbox = Sandbox::new();
    let (simulator, mut terminal) = console_on_full_disk(&sandbox, 20_000);
    terminal
        .shows("New scans wait in the journal")
        .until(|terminal| number_before(" in the journal;", &terminal.text()) > 25);
    limit_files(&sandbox, Some(0));
    terminal.shows("scans only in memory").keys("o").shows("that would lose the scans in memory");
    limit_files(&sandbox, None);
    terminal.shows("● REC");
    until_it_gains(&sandbox, "a.mcap", 5);

    let sent = halt(&simulator, &mut terminal);
    terminal.keys("q").ends_cleanly();
    assert!(scans_in(&sandbox, "a.mcap") == first_scans_of_simulator(SCENE, sent));
    assert_eq!(sandbox.info("a.mcap")["damage"], json!([]));
    sandbox.says("recover", 0, "the journal is empty");
}

#[test]
fn q_asks_first_and_what_is_then_lost_is_counted_and_fails() {
    let sandbox = Sandbox::new();
    let (simulator, mut terminal) = console_on_full_disk(&sandbox, 0);
    terminal
        .shows("scans only in memory")
        .keys("q")
        .shows("quit and lose the scans in memory? y quits, Q keeps them, Esc stays");
    terminal.keys("n").shows("q quit").keys("Q").shows("record to, on a disk with room").keys("\x1b").shows("q quit");
    let sent = halt(&simulator, &mut terminal);
    terminal.keys("\x03").shows("y quits").keys("y").ends_with(1);

    let farewell = terminal.shows("lost: no disk took them").text();
    assert!(!farewell.contains("recorded a.mcap") && !farewell.contains("journal"), "{farewell}");
    assert_eq!(scans_in_all_recordings(&sandbox).len() + number_before(" scans lost", &farewell), sent);
}

#[test]
fn capital_q_keeps_every_scan() {
    let sandbox = Sandbox::new();
    let (simulator, mut terminal) = console_on_full_disk(&sandbox, 30_000);
    terminal.until(|terminal| number_before(" in the journal;", &terminal.text()) > 30);
    let sent = halt(&simulator, &mut terminal);
    terminal.keys("Q").ends_cleanly();
    // The new file has met the limit too.
    terminal.shows("wait in the journal");
    sandbox.says("recover", 0, "is added to");
    assert!(scans_in_all_recordings(&sandbox) == first_scans_of_simulator(SCENE, sent));
}

#[test]
fn the_scans_of_a_recording_that_is_deleted_go_to_the_file_that_the_user_names() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 20"));
    let mut terminal = Terminal::start(&sandbox, &format!("{} -o a.mcap --screen false --silence 1s", simulator.port));
    until_it_has(&sandbox, "a.mcap", "scans", 5);
    let kept_open = std::fs::File::open(sandbox.path("a.mcap")).unwrap();
    std::fs::remove_file(sandbox.path("a.mcap")).unwrap();
    terminal.shows("it has been deleted").shows("scans in the journal");
    terminal.keys("rb.mcap\r").shows("recording to b.mcap, from where a.mcap ends").shows("● REC b.mcap");
    let sent = halt(&simulator, &mut terminal);
    terminal.keys("q").ends_cleanly();

    sandbox.write("a.mcap", std::io::Read::bytes(std::io::BufReader::new(kept_open)).flatten().collect::<Vec<u8>>());
    assert!(scans_in_all_recordings(&sandbox) == first_scans_of_simulator(SCENE, sent));
}

#[test]
fn a_journal_that_somebody_deletes_is_counted_as_lost_and_does_not_stop_the_recording() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 20"));
    let mut terminal = Terminal::start(&sandbox, &format!("{} --screen false --silence 1s", simulator.port));
    terminal.until(|terminal| number_before(" scans", terminal.text().lines().next().unwrap_or_default()) > 30);
    std::fs::remove_dir_all(sandbox.path(".local/state/centerburst/journal")).unwrap();
    terminal.keys("r").shows("● REC").shows(" lost ");
    let sent = halt(&simulator, &mut terminal);
    terminal.keys("q").ends_with(1);
    let lost = number_before(" scans lost", &terminal.shows("no disk took").text());
    assert!((0..=1).contains(&(sent - lost - scans_in_all_recordings(&sandbox).len())));
}

#[test]
fn record_says_where_its_scans_are_and_its_next_run_puts_them_in_the_file() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 100"));
    let script = format!("ulimit -f 100; exec {PROGRAM} record {} -o a.mcap --scans 150", simulator.port);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(sandbox.folder()).env_clear().env("HOME", sandbox.folder());
    let output = shell.stdin(Stdio::null()).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{log}");
    assert!(log.contains("NOT RECORDING") && log.contains("no scan is lost"), "{log}");
    assert_eq!(count(&sandbox, "a.mcap", "scans") as usize + number_before(" in all", &log), 150);

    sandbox.says(&format!("record {} -o a.mcap --append --scans 1", simulator.port), 0, "after its 150 scans");
    assert!(scans_in(&sandbox, "a.mcap")[..150] == first_scans_of_simulator(SCENE, 150));
    assert_ended(&sandbox, "a.mcap", "--scans");
}

#[test]
fn when_the_memory_is_full_too_the_lost_scans_are_counted_everywhere() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--scene filter-2um --points 50000 --rate 100");
    let mut recorder = Terminal::start(&sandbox, &format!("record {} -o a.mcap", simulator.port));
    until_it_has(&sandbox, "a.mcap", "scans", 1);
    limit_files(&sandbox, Some(0));
    recorder.shows("New scans are LOST");
    until_listed_as(&sandbox, "scans lost");
    Terminal::start(&sandbox, "attach").shows(" lost ").shows("scans only in memory");
    limit_files(&sandbox, None);
    recorder.shows("the disk takes the scans again");

    let stopped = sandbox.run("attach --stop");
    assert_eq!((stopped.status, recorder.status()), (1, 1));
    let lost = number_before(" scans lost", &stopped.stderr);
    let info = sandbox.info("a.mcap");
    assert_eq!(info["scans"].as_u64().unwrap() as usize + lost, number_before(" complete scans", &stopped.stderr));
    assert!(lost > 0 && info["ended"].to_string().contains(&format!("{lost} scans lost")), "{info}");
}

#[test]
fn a_disk_that_does_not_answer_is_shown_and_costs_no_scan_when_it_does_again() {
    let sandbox = Sandbox::new();
    assert!(Command::new("mkfifo").arg(sandbox.path("pipe")).status().unwrap().success());
    let simulator = sandbox.simulate(&format!("{SCENE} --rate 100"));
    let mut recorder = Terminal::start(&sandbox, &format!("record {} -o pipe --force", simulator.port));
    let mut unread = std::fs::File::open(sandbox.path("pipe")).unwrap();
    recorder.shows("NOT RECORDING").shows("scans only in memory");
    signal(recorder.pid(), "TERM");
    std::io::copy(&mut unread, &mut std::fs::File::create(sandbox.path("a.mcap")).unwrap()).unwrap();
    assert_eq!(recorder.status(), 0);
    let measured = number_before(" complete scans", &recorder.shows("complete scans").text());
    assert!(scans_in(&sandbox, "a.mcap") == first_scans_of_simulator(SCENE, measured));
}

/// The recording's disk and the home folder's are small ones in memory, or are one. Afterwards the first may be given
/// room, and what is left is recovered and copied out.
const ON_SMALL_DISKS: &str = r#"
    mkdir data home
    mount -t tmpfs -o size=${DATA_KB}k none data
    if [ $HOME_KB = 0 ]; then mount --bind data home; else mount -t tmpfs -o size=${HOME_KB}k none home; fi
    export HOME=$PWD/home TMPDIR=$PWD/home
    status=0
    $PROGRAM record $PORT -o data/a.mcap --scans $SCANS 2> log || status=$?
    if [ $FREES_ROOM = true ]; then mount -o remount,size=10m data; fi
    $PROGRAM recover
    cp data/a.mcap .
    exit $status
"#;

#[test]
#[ignore = "needs to mount file systems in a namespace of its own"]
fn wherever_a_real_disk_fills_every_scan_is_kept_or_counted() {
    const SCANS: usize = 400;
    /// About what they take.
    const KILOBYTES: u64 = 880;
    let all_scans = first_scans_of_simulator(SCENE, SCANS);
    let mut random = rand_pcg::Pcg64::seed_from_u64(3);
    let mut losses = Vec::new();
    for trial in 0..effort(6, 50) {
        let sandbox = Sandbox::new();
        let simulator = sandbox.simulate(&format!("{SCENE} --rate 200"));
        let data_kilobytes = random.random_range(8..KILOBYTES - 50);
        let home_kilobytes = [0, random.random_range(8..KILOBYTES), 4 * KILOBYTES][trial as usize % 3];
        let mut shell = Command::new("unshare");
        shell.args(["--map-root-user", "--mount", "sh", "-ec", ON_SMALL_DISKS]).current_dir(sandbox.folder());
        shell.env("PROGRAM", PROGRAM).env("PORT", &simulator.port).env("SCANS", SCANS.to_string());
        shell.env("DATA_KB", data_kilobytes.to_string()).env("HOME_KB", home_kilobytes.to_string());
        let output =
            shell.env("FREES_ROOM", random.random::<bool>().to_string()).env_remove("XDG_STATE_HOME").output().unwrap();

        let log = sandbox.read("log");
        let story =
            format!("{data_kilobytes} kB and {home_kilobytes} kB: {log}{}", String::from_utf8_lossy(&output.stderr));
        let lost = number_before(" lost: no disk", &log);
        assert_eq!(output.status.code(), Some(1), "{story}");
        assert!(scans_in_all_recordings(&sandbox) == all_scans[..SCANS - lost], "{story}");
        // Nothing is lost while there is room, less the little that is too small for a block of samples.
        let room = data_kilobytes + home_kilobytes;
        assert!(lost == 0 || (SCANS - lost) as u64 * KILOBYTES / SCANS as u64 + 40 > room, "{story}");
        losses.push(lost);
    }
    let with_loss = losses.iter().filter(|lost| **lost > 0).count();
    println!(
        "{} full disks: {with_loss} had no room left anywhere, and counted {} scans",
        losses.len(),
        losses.iter().sum::<usize>()
    );
    assert!(with_loss > 0 && with_loss < losses.len());
}
