//! A run outlives its terminal, and another terminal comes back to it.

use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::recorded::{
    assert_ended, count, first_scans_of_simulator, scans_in, start_recording, until_it_gains, until_it_has,
    until_listed_as,
};
use crate::sandbox::{SOCKETS, Sandbox};
use crate::support::{BENCH, Process, effort, eventually, signal};
use crate::terminal::{Terminal, TerminalType};

#[test]
fn over_ssh_a_console_goes_on_and_comes_back_with_its_background_coadd_and_settings() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let command = format!("{} -o day.mcap --force", simulator.port);
    let mut first = Terminal::start_remote(&sandbox, &command);
    first.shows("● live").keys("N6\rb").shows("background of 6 scans taken");
    first
        .keys("nfilm\r")
        .shows("film  scan 6/6")
        .keys("a")
        .shows("norton-beer-strong")
        .keys("ebefore.csv\r")
        .shows("wrote");
    first.keys("ehalf-typed").shows("half-typed").hang_up();
    until_listed_as(&sandbox, "terminal lost, ends in 11h 59m");
    until_it_gains(&sandbox, "day.mcap", 10);

    // The same command again, as the shell's history gives it.
    sandbox.write("edited.toml", "[sampler]\nbaud = 9600\n");
    let mut second =
        Terminal::start_remote(&sandbox, &format!("{command} --phase none --plot ascii --config edited.toml"));
    second
        .shows("--phase has no effect")
        .shows("outside [console]")
        .shows("background: 6 scans")
        .shows("* REC day.mcap");
    second.keys("eafter.csv\r").shows("wrote after.csv").keys("q").ends_cleanly();
    second.shows("recorded day.mcap");
    assert_eq!(sandbox.read("after.csv"), sandbox.read("before.csv"));
    assert_eq!(sandbox.ok("process day.mcap"), sandbox.read("before.csv"));
    assert_ended(&sandbox, "day.mcap", "the console was quit");
    assert_eq!(first.status(), 0);
}

#[test]
fn linger_ends_a_console_that_nobody_comes_back_to_and_one_on_a_file_ends_at_once() {
    let sandbox = Sandbox::new();
    let mut live = Terminal::start(&sandbox, "-o a.mcap --linger 2s");
    live.shows("1 scan").hang_up();
    assert_eq!(live.status(), 0);
    assert_ended(&sandbox, "a.mcap", "nobody attached in 2s");
    assert!(count(&sandbox, "a.mcap", "scans") >= 7);

    let mut on_file = Terminal::start_remote(&sandbox, BENCH);
    on_file.shows("Single beam").keys("L").shows("only a live instrument");
    signal(on_file.pid(), "HUP");
    assert_eq!(on_file.status(), 0);
}

#[test]
fn a_key_leaves_the_console_running_until_it_is_stopped() {
    let sandbox = Sandbox::new();
    sandbox.says("attach", 1, "no run of yours is going on");
    let mut terminal = Terminal::start(&sandbox, "-o a.mcap");
    terminal.shows("1 scan").keys("L").ends_cleanly();
    terminal.shows("the run goes on").hang_up();
    until_it_gains(&sandbox, "a.mcap", 4);
    let listing = sandbox.ok("attach --list");
    assert!(listing.contains("console  simulator") && listing.contains("a.mcap  live, left running"), "{listing}");

    let _other = start_recording(&sandbox, "simulator -o b.mcap");
    until_listed_as(&sandbox, "b.mcap");
    sandbox.says("attach --stop", 2, "there are several runs");
    sandbox.says("attach c.mcap --stop", 1, "no run of yours has c.mcap");
    sandbox.says("attach a.mcap", 2, "needs a terminal");
    sandbox.says("attach a.mcap --stop", 0, "recorded a.mcap");
    assert_ended(&sandbox, "a.mcap", "attach --stop");
    assert_eq!(sandbox.running().len(), 1);
}

#[test]
fn a_stalled_terminal_is_taken_over_from_and_its_late_keys_do_nothing() {
    let sandbox = Sandbox::new();
    let large = TerminalType { columns: 300, rows: 90, ..TerminalType::default() };
    let mut stalled = Terminal::start_in(&large, &sandbox, "-o a.mcap --frame-rate 60 --range 6500:7800");
    stalled.shows("● live").keys("m").shows("monitor").stall();
    until_it_gains(&sandbox, "a.mcap", 12);

    let linux_console = TerminalType { columns: 80, rows: 24, name: "linux", variables: &[] };
    let mut second = Terminal::start_in(&linux_console, &sandbox, "attach");
    second.shows("attached").shows("monitor").shows("█");
    stalled.keys("aq");
    until_it_gains(&sandbox, "a.mcap", 4);
    second.shows("norton-beer-medium").resize(120, 36).shows("REC a.mcap");
    stalled.resume().shows("another terminal has taken over").ends_cleanly();
    second.keys("q").ends_cleanly();
}

#[test]
fn a_console_on_record_has_the_numbers_of_the_recording_and_leaves_it_running() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let port = &simulator.port;
    sandbox.ok(&format!("record {port} -o day.mcap --scans 6 --as-background"));
    let mut recorder =
        start_recording(&sandbox, &format!("{port} -o day.mcap --append --scans 40 --every 1h --name film"));
    until_it_has(&sandbox, "day.mcap", "scans", 7);

    // It comes in the middle of a measurement, so some scans are read from the file and the rest arrive.
    let mut terminal = Terminal::start(&sandbox, port);
    terminal.shows("attached to record").shows("● resting").shows("film  40 scans").shows("background: 6 scans");
    terminal.keys("a").shows("norton-beer-strong").keys("e\r").shows("wrote film.csv");
    terminal.keys("m").shows("record is taking the scans").keys("r").shows("record keeps day.mcap open");
    terminal.keys("N3\rb").shows("background of 3 scans taken").shows("● resting").keys("q").ends_cleanly();
    assert!(recorder.is_running());

    sandbox.says(&format!("attach {port} --stop"), 0, "recorded 43 complete scans");
    assert!(recorder.wait().success());
    assert_eq!(sandbox.ok("process day.mcap --measurement film"), sandbox.read("film.csv"));
    assert_eq!(sandbox.info("day.mcap")["measurements"][2]["role"], "background");
}

#[test]
fn a_hang_up_ends_record_only_if_it_has_no_end_and_is_not_over_ssh() {
    for (flags, is_remote, ending) in [
        ("--scans 2 --every 600ms --repeat 4", false, "the 4 measurements"),
        ("--duration 3s", false, "--duration"),
        ("--scans 10", false, "the 10 scans"),
        ("", true, "attach --stop"),
        ("--scans 1 --every 500ms", true, "attach --stop"),
        ("", false, "the terminal went away"),
        ("--scans 1 --every 500ms", false, "the terminal went away"),
    ] {
        let sandbox = Sandbox::new();
        let start = if is_remote { Terminal::start_remote } else { Terminal::start };
        let mut terminal = start(&sandbox, &format!("record simulator -o a.mcap {flags}"));
        terminal.shows("scan 1").hang_up();
        if is_remote {
            until_it_gains(&sandbox, "a.mcap", 4);
            sandbox.ok("attach --stop");
        }
        assert_eq!(terminal.status(), 0);
        assert_ended(&sandbox, "a.mcap", ending);
    }
}

#[test]
fn the_socket_is_private_is_made_again_if_it_is_removed_and_is_cleaned_up_after_a_kill() {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path(SOCKETS)).unwrap();
    let mut recorder = start_recording(&sandbox, "simulator -o a.mcap");
    until_listed_as(&sandbox, "a.mcap");
    let socket = sandbox.path(SOCKETS).join(&sandbox.names_in(SOCKETS)[0]);
    for path in [&socket, &sandbox.path(SOCKETS)] {
        assert_eq!(std::fs::metadata(path).unwrap().permissions().mode() & 0o077, 0);
    }
    std::fs::remove_file(&socket).unwrap();
    until_listed_as(&sandbox, "a.mcap");

    recorder.kill();
    recorder.wait();
    assert!(socket.exists());
    sandbox.says("attach --list", 0, "no run of yours is going on");
    assert!(!socket.exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_home_whose_path_is_too_long_for_a_socket_serves_too() {
    let sandbox = Sandbox::new();
    let home = sandbox.path(&"long".repeat(40));
    let in_that_home = |line: &str| {
        let mut command = sandbox.command(line);
        command.env("HOME", &home).env("TMPDIR", &home).stderr(std::process::Stdio::null());
        command
    };
    let mut recorder = Process::start(&mut in_that_home("record simulator -o a.mcap"));
    eventually(|| in_that_home("attach --stop").status().unwrap().success(), || "it was never found".into());
    assert!(recorder.wait().success());
}

/// Every scan that the simulator made must be in the recording, once and in order, and in the last console's co-add.
#[test]
fn hang_ups_and_attaches_at_random_moments_lose_no_scan() {
    const SCENE: &str = "--scene filter-2um --points 200";
    let mut random = rand_pcg::Pcg64::seed_from_u64(16);
    for command in ["", "record"] {
        let sandbox = Sandbox::new();
        let simulator = sandbox.simulate(&format!("{SCENE} --rate 50"));
        let port = &simulator.port;
        let mut terminals =
            vec![Terminal::start_remote(&sandbox, &format!("{command} {port} -o a.mcap --screen false"))];
        until_it_has(&sandbox, "a.mcap", "scans", 1);
        let rounds = effort(6, 200);
        for _ in 0..rounds {
            let is_first = terminals.len() == 1;
            let last = terminals.last_mut().unwrap();
            match random.random_range(0..4) {
                0 => last.stall(),
                1 if !is_first => signal(last.pid(), "KILL"),
                _ => last.hang_up(),
            }
            std::thread::sleep(Duration::from_millis(random.random_range(0..300)));
            // The first is the run's own command, and the last but one may be stalled.
            terminals.drain(1..terminals.len().saturating_sub(1).max(1));
            terminals.push(Terminal::start_remote(&sandbox, if random.random() { "attach" } else { port }));
            // Half of them are cut off while they start, and the rest once they show the run.
            if random.random() {
                // Of two that start at one moment, either may be the later to connect.
                let is_settled = |text: String| text.contains("● live") || text.contains("has taken over");
                terminals.last_mut().unwrap().until(|terminal| is_settled(terminal.text()));
            }
            std::thread::sleep(Duration::from_millis(random.random_range(0..200)));
        }
        terminals.truncate(1);
        let mut last = Terminal::start_remote(&sandbox, "attach");
        last.shows("● live");
        signal(simulator.process.pid(), "STOP");
        last.shows("● silent");
        let scans = scans_in(&sandbox, "a.mcap");
        last.shows(&format!(" {} scans", scans.len()));
        sandbox.ok("attach --stop");

        println!("{rounds} hang-ups and attaches of `{command}`: {} scans", scans.len());
        assert!(scans == first_scans_of_simulator(SCENE, scans.len()));
        let info = sandbox.info("a.mcap");
        assert_eq!(
            [&info["scans"], &info["damaged_scans"], &info["damage"]],
            [&json!(scans.len()), &json!(0), &json!([])]
        );
    }
}
