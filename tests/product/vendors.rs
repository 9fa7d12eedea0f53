//! Files from real instruments, which carry the vendor's own answer.

use crate::support::{Desk, data, disagreement, highest};
use crate::terminal::Terminal;

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn every_opus_single_channel_is_matched() {
    let desk = Desk::new();
    for file in ["file.0", "617262_1TP_C-1_A5.0", "629266_1TP_A-1_C1.0", "peach_juice.0", "test.0000"] {
        for (block, stored) in [("", "ScSm"), ("--block IgRf", "ScRf")] {
            // OPUS made this one with other coefficients than the file records: see docs/files.md.
            let refitted =
                if file.starts_with("629266") && stored == "ScRf" { "--nonlinearity -0.245097,1.147282" } else { "" };
            let ours = desk.rows(&format!("process DATA/opus/{file} --quantity single-beam {block} {refitted}"));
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

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn omnic_is_matched_with_the_window_that_it_does_not_name() {
    let desk = Desk::new();
    let both = |file: &str| {
        (desk.rows(&format!("process DATA/omnic/{file}")), desk.rows(&format!("convert DATA/omnic/{file}")))
    };
    let (ours, stored) = both("BG1-BCKG_0.SPA");
    assert!(disagreement(&ours, &stored) < 1e-4, "{}", disagreement(&ours, &stored));
    let (ours, stored) = both("2-BaSO4_0.SPA");
    let errors: Vec<f64> = ours
        .iter()
        .zip(stored.iter().rev())
        .filter(|(_, theirs)| theirs[1] < 2.0)
        .map(|(a, b)| (a[1] - b[1]).abs())
        .collect();
    assert!(
        errors.len() > 3000 && errors.iter().all(|error| *error < 1e-3),
        "{}",
        errors.iter().copied().fold(0.0, f64::max)
    );
    desk.says("process DATA/omnic/2-BaSO4_0.SPA", 0, "does not name its window; norton-beer-strong");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn stored_values_agree_with_an_independent_reader() {
    let desk = Desk::new();
    let expected: serde_json::Value =
        serde_json::from_slice(&std::fs::read(data().join("expected.json")).unwrap()).unwrap();
    for (file, facts) in expected.as_object().unwrap() {
        let rows = desk.rows(&format!("convert DATA/{file} --scan 1"));
        let y = || rows.iter().map(|row| row[1]);
        let ours = [
            rows.len() as f64,
            rows[0][0],
            rows[rows.len() - 1][0],
            rows[0][1],
            y().fold(f64::MAX, f64::min),
            highest(&rows).1,
            y().sum(),
        ];
        for (name, ours) in ["n", "first_x", "last_x", "first_y", "min_y", "max_y", "sum_y"].into_iter().zip(ours) {
            let theirs = facts[name].as_f64().unwrap();
            assert!((ours - theirs).abs() <= 1e-8 * theirs.abs(), "{file} {name}: {ours} against {theirs}");
        }
        assert_eq!(desk.info(&format!("DATA/{file}"))["points"], facts["n"]);
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn odd_files_give_what_they_hold_or_say_what_is_missing() {
    let desk = Desk::new();
    desk.says("process DATA/text/n2_cell_4cm-1_32ac.txt --step 632.8nm", 0, "co-added 10 scans and rejected 22");
    desk.says("process DATA/opus/md20220409s0e00a.0199", 1, "--step");
    desk.says("process DATA/opus/md20220409s0e00a.0200", 1, "interrupted");
    desk.says("process DATA/jcamp/SPECFILE.DX", 0, "warning: the check on the last line");
    desk.ok("process DATA/opus/ma20240514s0e00a.0975 --block IgSm2");
    desk.ok("process DATA/spc/IG_SAMP.SPC");
    assert_eq!(desk.rows("process DATA/spc/CONTOUR.SPC --each")[0].len(), 20);
    assert_eq!(desk.info("DATA/jcamp/compound.jdx")["blocks"].as_array().unwrap().len(), 5);
    assert!(desk.ok("process DATA/opus/file.0").starts_with("wavenumber_cm-1,absorbance"));
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn a_one_sweep_file_opened_after_a_two_sweep_one_is_as_if_opened_alone() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "DATA/opus/file.0");
    terminal
        .shows("2 scans")
        .keys("v")
        .shows("stored AB")
        .keys(&format!("o{}\r", data().join("opus/test.0000").display()))
        .shows("1 scan");
    terminal.keys("eafter.csv\r").shows("wrote after.csv");
    assert_eq!(desk.read("after.csv"), desk.ok("process DATA/opus/test.0000"));
}
