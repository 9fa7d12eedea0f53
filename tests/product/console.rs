//! The console, from the keyboard.

use std::time::Duration;

use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, FILTER, signal};
use crate::terminal::{Terminal, TerminalType};

/// Each of the three keys changes its row of the panel, and the dots of the spectrum.
pub fn answers_the_three_keys(terminal: &mut Terminal, rows: [&str; 3]) {
    let has_spectrum = |terminal: &Terminal| terminal.spectrum().len() > 300;
    for (keys, row) in ["AAAAA", "PPP", "d"].into_iter().zip(rows) {
        let before = terminal.until(has_spectrum).spectrum();
        terminal.keys(keys).shows(row);
        terminal.until(|terminal| has_spectrum(terminal) && terminal.spectrum() != before);
    }
}

#[test]
fn with_no_arguments_it_shows_a_moving_simulated_instrument() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "");
    terminal.shows("simulated").shows("● live").shows("Single beam").shows("cm⁻¹").shows("3 scans").shows("6 scans");
    terminal.keys("?").shows("next or previous window").keys("q").ends_cleanly();
}

#[test]
fn a_simulated_port_is_shown_and_answers_the_three_keys() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, &format!("{port} --measure-scans 2"));
    terminal.shows(port).shows("● live").keys("n\r").shows("scan 2/2");
    answers_the_three_keys(&mut terminal, ["happ-genzel", "phase            none", "triangle:"]);
    terminal.shows("noise gain").keys("]").shows("triangle:3.68").keys("\x03").ends_cleanly();
}

#[test]
fn a_measuring_day_is_recorded_and_replay_gives_exactly_the_live_numbers() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--rate 20");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, &format!("{port} -o day.mcap"));
    terminal.shows("● live").shows("simulated").shows("● REC day.mcap");
    terminal.keys("N6\rb").shows("background of 6 scans taken");
    terminal.keys("nfilm\r").shows("film  scan 6/6").shows("Absorbance");
    terminal.keys("ad").shows("noise gain").keys("e\r").shows("wrote film.csv").keys("q").ends_cleanly();
    assert_eq!(sandbox.ok("process day.mcap"), sandbox.read("film.csv"));

    // The scene's band at 1601 cm⁻¹ has absorbance 0.42 on a baseline of 0.04, less what the resolution takes.
    let band = highest(&sandbox.spectrum("process day.mcap --range 1590:1610"));
    assert_near(band.x, 1601.0, 0.6);
    assert_near(band.y, 0.44, 0.03);

    let mut replay = Terminal::start(&sandbox, "day.mcap");
    replay.shows("‖ end").shows("norton-beer-strong").keys("eagain.csv\r").shows("wrote again.csv");
    assert_eq!(sandbox.read("again.csv"), sandbox.read("film.csv"));
}

#[test]
fn r_keeps_the_scans_that_came_before_it() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "");
    terminal.shows("4 scans").keys("r").shows("● REC run-");
    signal(terminal.pid(), "TERM");
    terminal.ends_cleanly();
    let farewell = terminal.shows("recorded run-").text();
    let file = farewell.split_whitespace().nth(1).unwrap();
    let info = sandbox.info(file);
    assert!(info["scans"].as_u64() >= Some(4) && info["finished"] == true, "{info}");
}

#[test]
fn output_that_is_not_a_terminal_gets_one_finished_frame() {
    let sandbox = Sandbox::new();
    for (source, words) in [("", "Single beam"), (BENCH, "Absorbance")] {
        let frame = sandbox.ok(source);
        assert!(frame.contains(words) && frame.contains('⣿') && !frame.contains('\x1b'), "{frame}");
    }
}

#[test]
fn the_view_is_held_while_scans_go_on_and_each_view_works_live() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "--range 6500:7800");
    let frozen = terminal.shows("2 scans").keys(" ").shows("HELD").spectrum();
    assert_eq!(terminal.shows("9 scans").spectrum(), frozen);
    terminal.keys(" ").until(|terminal| terminal.spectrum() != frozen);
    for (key, words) in [
        ("2", "side lobe 1.4%"),
        ("3", "fan-xu"),
        ("4", "% of the peak"),
        ("5", "RMS noise"),
        ("7", "no scan was rejected"),
        ("8", "samples from"),
        ("1m", "monitor  SNR"),
    ] {
        terminal.keys(key).shows(words);
    }
}

#[test]
fn a_rig_without_a_shuttle_asks_for_the_beam_to_be_cleared_and_clipping_is_shown() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--scene filter-2um --rate 20 --fault clip=1");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, port);
    terminal.shows("simulated");
    terminal.keys("4").shows("CLIPPING");
    terminal.keys("b").shows("take the sample out of the beam");
    terminal.keys("\r").shows("put the sample in the beam");
}

#[test]
fn a_background_that_does_not_fit_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    Terminal::start(&sandbox, &format!("--background {FILTER}"))
        .shows("the background does not fit the sample: its step is 833 nm");
}

#[test]
fn the_linux_console_gets_blocks_and_a_still_file_sends_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {BENCH} -o film.csv"));
    let linux_console = TerminalType { columns: 80, rows: 24, name: "linux", variables: &[] };
    let mut terminal = Terminal::start_in(&linux_console, &sandbox, "film.csv");
    terminal.shows("as stored").shows("q quit").shows("█");
    std::thread::sleep(Duration::from_millis(300));
    let sent = terminal.bytes_received();
    std::thread::sleep(Duration::from_millis(500));
    assert!(terminal.bytes_received() == sent && terminal.spectrum().is_empty());
}

#[test]
fn a_port_is_opened_again_with_a_setting_that_was_changed_in_the_panel() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("");
    let port = &simulator.port;
    let mut terminal = Terminal::start(&sandbox, &format!("{port} --protocol text"));
    // The panel stops at its last setting, and protocol is 25 above that.
    let to_last_setting = "\x1b[B".repeat(80);
    let up_to_protocol = "\x1b[A".repeat(25);
    terminal.shows("● silent").keys(&to_last_setting).keys(&up_to_protocol).shows("when a port is opened");
    terminal.keys(&format!("\rnative\ro{port}\r")).shows("● live").shows("Single beam");
}
