//! A panic on any thread gives the terminal back and finishes the recording. A debug build panics when it is asked to.

use crate::recorded::{assert_ended, count, until_it_gains, until_it_has};
use crate::sandbox::Sandbox;
use crate::terminal::{Terminal, TerminalType};

/// The program panics in the place that a file in its working folder is named for.
fn start_willing_to_panic(sandbox: &Sandbox, line: &str) -> Terminal {
    Terminal::start_in(
        &TerminalType { variables: &[("CENTERBURST_PANIC", ".")], ..TerminalType::default() },
        sandbox,
        line,
    )
}

#[test]
fn a_panic_in_the_console_gives_the_terminal_back_and_finishes_the_recording() {
    for place in ["terminal", "screen", "engine", "poller", "recorder"] {
        let sandbox = Sandbox::new();
        let mut terminal = start_willing_to_panic(&sandbox, "-o a.mcap --linger 1h");
        terminal.shows("3 scans");
        sandbox.write(place, "");
        terminal.ends_with(1);
        terminal.shows("error: a fault in centerburst").shows(&format!("in the {place}"));
        assert_ended(&sandbox, "a.mcap", "a fault");
        assert!(count(&sandbox, "a.mcap", "scans") >= 3, "{place}");
        assert_eq!(sandbox.running(), [0; 0]);
    }
}

#[test]
fn record_outlives_a_panic_in_its_console_and_finishes_its_file_after_one_of_its_own() {
    let sandbox = Sandbox::new();
    let mut recorder = start_willing_to_panic(&sandbox, "record simulator -o a.mcap");
    until_it_has(&sandbox, "a.mcap", "scans", 1);
    for place in ["screen", "engine"] {
        let mut console = Terminal::start(&sandbox, "attach");
        console.shows("Single beam");
        sandbox.write(place, "");
        console.ends_with(1);
        console.shows("record goes on");
        until_it_gains(&sandbox, "a.mcap", 2);
    }
    sandbox.write("poller", "");
    recorder.ends_with(1);
    recorder.shows("in the poller");
    assert_ended(&sandbox, "a.mcap", "a fault");
}
