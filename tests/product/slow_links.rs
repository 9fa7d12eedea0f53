//! Keys that a link cuts in parts, and text that is pasted.

use std::time::Duration;

use crate::sandbox::Sandbox;
use crate::support::BENCH;
use crate::terminal::Terminal;

fn open_at_end(sandbox: &Sandbox) -> Terminal {
    let mut terminal = Terminal::start(sandbox, BENCH);
    terminal.shows("Single beam").keys("\x1b[F").shows("‖ end");
    terminal
}

/// Checks that no key has changed the spectrum. The prompt must be closed.
#[track_caller]
fn assert_exports_the_recorded_spectrum(sandbox: &Sandbox, terminal: &mut Terminal) {
    terminal.keys("enow.csv\r").shows("wrote now.csv");
    assert!(sandbox.read("now.csv") == sandbox.ok(&format!("process {BENCH}")), "{}", terminal.text());
}

#[test]
fn an_arrow_that_arrives_in_parts_moves_the_cursor_and_changes_no_setting() {
    let sandbox = Sandbox::new();
    let mut terminal = open_at_end(&sandbox);
    let before = terminal.text();
    for (first, rest) in [("\x1b", "[D"), ("\x1b[", "D"), ("\x1b", "OC"), ("\x1bO", "D")] {
        for delay in [5, 100] {
            terminal.keys(first);
            std::thread::sleep(Duration::from_millis(delay));
            terminal.keys(rest);
        }
    }
    terminal.until(|terminal| terminal.text() != before);
    // Esc by itself, and Esc that arrives with the next key, close a prompt.
    terminal.keys("g").shows("show from:to").keys("\x1b").until(|terminal| !terminal.text().contains("show from:to"));
    terminal.keys("g").shows("show from:to").keys("\x1bY").shows("y from:to").keys("\r");
    assert_exports_the_recorded_spectrum(&sandbox, &mut terminal);
}

#[test]
fn a_paste_is_taken_in_a_prompt_and_nowhere_else() {
    let sandbox = Sandbox::new();
    let mut terminal = open_at_end(&sandbox);
    assert!(terminal.screen().bracketed_paste());
    for paste in ["\x1b[200~adapt q\r\x1b[201~", "/data/sample.csv"] {
        terminal.keys(paste).shows("pasted text is taken only in a prompt");
        // What follows at once is more of the paste.
        std::thread::sleep(Duration::from_millis(200));
        terminal.keys("e").shows("export to").keys("\x15\r").until(|terminal| !terminal.text().contains("export to"));
    }
    assert_exports_the_recorded_spectrum(&sandbox, &mut terminal);

    terminal.keys("e\x1b[200~pasted.csv\rq\x1b[201~").shows(".svg): pasted.csv ");
    assert!(!sandbox.path("pasted.csv").exists());
    terminal.keys("\r").shows("wrote pasted.csv");
}
