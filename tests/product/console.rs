//! The console, from the keyboard.

use crate::support::{Desk, signal};
use crate::terminal::Terminal;

/// Each of the three keys changes its row of the panel, and the dots of the spectrum.
pub fn answers_the_three_keys(terminal: &mut Terminal, rows: [&str; 3]) {
    for (key, row) in ["AAAAA", "PPP", "d"].into_iter().zip(rows) {
        let before = terminal.until(|terminal| terminal.spectrum().len() > 300).spectrum();
        terminal
            .keys(key)
            .shows(row)
            .until(|terminal| terminal.spectrum().len() > 300 && terminal.spectrum() != before);
    }
}

#[test]
fn with_no_arguments_it_shows_a_moving_simulated_instrument() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "");
    terminal.shows("simulated").shows("● live").shows("Single beam").shows("cm⁻¹").shows("3 scans").shows("6 scans");
    terminal.keys("?").shows("next or previous window").keys("q").ends_cleanly();
}

#[test]
fn a_simulated_port_is_shown_and_answers_the_three_keys() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 20");
    let mut terminal = Terminal::start(&desk, &format!("{port} --measure-scans 2"));
    terminal.shows(&port).shows("● live").keys("n\r").shows("scan 2/2");
    answers_the_three_keys(&mut terminal, ["happ-genzel", "phase            none", "triangle:"]);
    terminal.shows("noise gain").keys("]").shows("triangle:3.68").keys("\x03").ends_cleanly();
}

#[test]
fn a_measuring_day_is_recorded_and_replay_gives_exactly_the_live_numbers() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--rate 20");
    let mut terminal = Terminal::start(&desk, &format!("{port} -o day.mcap"));
    terminal
        .shows("● live")
        .shows("simulated")
        .shows("● REC day.mcap")
        .keys("N6\rb")
        .shows("background of 6 scans taken");
    terminal.keys("nfilm\r").shows("film  scan 6/6").shows("Absorbance");
    terminal.keys("ad").shows("noise gain").keys("e\r").shows("wrote film.csv").keys("q").ends_cleanly();
    assert_eq!(desk.ok("process day.mcap"), desk.read("film.csv"));

    // The scene's band at 1601 cm⁻¹ has absorbance 0.42 on a baseline of 0.04, less what the resolution takes.
    let (position, height) = crate::support::highest(&desk.rows("process day.mcap --range 1590:1610"));
    assert!((position - 1601.0).abs() < 0.6 && (0.41..0.47).contains(&height), "{position} {height}");

    let mut replay = Terminal::start(&desk, "day.mcap");
    replay.shows("‖ end").shows("norton-beer-strong").keys("eagain.csv\r").shows("wrote again.csv");
    assert_eq!(desk.read("again.csv"), desk.read("film.csv"));
}

#[test]
fn r_keeps_the_scans_that_came_before_it() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "");
    terminal.shows("4 scans").keys("r").shows("● REC run-");
    signal(terminal.pid(), "TERM");
    terminal.ends_cleanly();
    let file = terminal.shows("recorded run-").text().split_whitespace().nth(1).unwrap().to_string();
    let info = desk.info(&file);
    assert!(info["scans"].as_u64() >= Some(4) && info["finished"] == true, "{info}");
}

#[test]
fn output_that_is_not_a_terminal_gets_one_finished_frame() {
    let desk = Desk::new();
    for (source, words) in [("", "Single beam"), ("REPO/recordings/v1-bench.mcap", "Absorbance")] {
        let frame = desk.ok(source);
        assert!(frame.contains(words) && frame.contains('⣿') && !frame.contains('\x1b'), "{frame}");
    }
}
