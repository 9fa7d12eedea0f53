//! Files from real instruments, which carry the vendor's own answer.

use crate::support::{Desk, disagreement};
use crate::terminal::Terminal;

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn every_opus_single_channel_is_matched() {
    let desk = Desk::new();
    for file in ["file.0", "617262_1TP_C-1_A5.0"] {
        for (block, stored) in [("", "ScSm"), ("--block IgRf", "ScRf")] {
            let ours = desk.rows(&format!("process DATA/opus/{file} --quantity single-beam {block}"));
            let error = disagreement(&ours, &desk.rows(&format!("convert DATA/opus/{file} --block {stored}")));
            assert!(error < 5e-5, "{file} {stored}: {error}");
        }
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn an_opus_file_is_shown_and_answers_the_three_keys() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "DATA/opus/file.0");
    terminal.shows("VERTEX 80V").shows("Absorbance").shows("blackman-harris-3");
    crate::console::answers_the_three_keys(&mut terminal, ["legendre:18,1.02", "phase            none", "triangle:4"]);
    terminal.keys("q").ends_cleanly();
}
