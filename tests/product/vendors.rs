//! Files from real instruments, which carry the vendor's own answer.

use serde_json::Value;

use crate::console::answers_the_three_keys;
use crate::sandbox::Sandbox;
use crate::spectra::{disagreement, highest};
use crate::support::in_data;
use crate::terminal::Terminal;

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn every_opus_single_channel_is_matched() {
    let sandbox = Sandbox::new();
    for file in ["file.0", "617262_1TP_C-1_A5.0", "629266_1TP_A-1_C1.0", "peach_juice.0", "test.0000"] {
        for (block, stored) in [("", "ScSm"), ("--block IgRf", "ScRf")] {
            // OPUS made this one with other coefficients than the file records: see docs/files.md.
            let refitted =
                if file.starts_with("629266") && stored == "ScRf" { "--nonlinearity -0.245097,1.147282" } else { "" };
            let ours = sandbox.spectrum(&format!("process DATA/opus/{file} --quantity single-beam {block} {refitted}"));
            let theirs = sandbox.spectrum(&format!("convert DATA/opus/{file} --block {stored}"));
            let error = disagreement(&ours, &theirs);
            assert!(error < 5e-5, "{file} {stored}: {error}");
        }
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn an_opus_file_is_shown_and_answers_the_three_keys() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "DATA/opus/file.0");
    terminal.shows("VERTEX 80V").shows("Absorbance").shows("blackman-harris-3");
    answers_the_three_keys(&mut terminal, ["legendre:18,1.02", "phase            none", "triangle:4"]);
    terminal.keys("q").ends_cleanly();
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn omnic_is_matched_with_the_window_that_it_does_not_name() {
    let sandbox = Sandbox::new();
    let ours = sandbox.spectrum("process DATA/omnic/BG1-BCKG_0.SPA");
    let stored = sandbox.spectrum("convert DATA/omnic/BG1-BCKG_0.SPA");
    let error = disagreement(&ours, &stored);
    assert!(error < 1e-4, "{error}");

    let ours = sandbox.spectrum("process DATA/omnic/2-BaSO4_0.SPA");
    let stored = sandbox.spectrum("convert DATA/omnic/2-BaSO4_0.SPA");
    let pairs = ours.iter().zip(stored.iter().rev());
    let not_opaque: Vec<_> = pairs.filter(|(_, theirs)| theirs.y < 2.0).collect();
    assert!(not_opaque.len() > 3000);
    for (ours, theirs) in not_opaque {
        assert!((ours.y - theirs.y).abs() < 1e-3, "{ours:?} against {theirs:?}");
    }
    sandbox.says("process DATA/omnic/2-BaSO4_0.SPA", 0, "does not name its window; norton-beer-strong");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn stored_values_agree_with_an_independent_reader() {
    let sandbox = Sandbox::new();
    let expected: Value = serde_json::from_slice(&std::fs::read(in_data("expected.json")).unwrap()).unwrap();
    for (file, facts) in expected.as_object().unwrap() {
        let points = sandbox.spectrum(&format!("convert DATA/{file} --scan 1"));
        let values = || points.iter().map(|point| point.y);
        for (name, ours) in [
            ("n", points.len() as f64),
            ("first_x", points[0].x),
            ("last_x", points[points.len() - 1].x),
            ("first_y", points[0].y),
            ("min_y", values().fold(f64::MAX, f64::min)),
            ("max_y", highest(&points).y),
            ("sum_y", values().sum()),
        ] {
            let theirs = facts[name].as_f64().unwrap();
            assert!((ours - theirs).abs() <= 1e-8 * theirs.abs(), "{file} {name}: {ours} against {theirs}");
        }
        assert_eq!(sandbox.info(&format!("DATA/{file}"))["points"], facts["n"]);
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn odd_files_give_what_they_hold_or_say_what_is_missing() {
    let sandbox = Sandbox::new();
    sandbox.says("process DATA/text/n2_cell_4cm-1_32ac.txt --step 632.8nm", 0, "co-added 10 scans and rejected 22");
    sandbox.says("process DATA/opus/md20220409s0e00a.0199", 1, "--step");
    sandbox.says("process DATA/opus/md20220409s0e00a.0200", 1, "interrupted");
    sandbox.says("process DATA/jcamp/SPECFILE.DX", 0, "warning: the check on the last line");
    sandbox.ok("process DATA/opus/ma20240514s0e00a.0975 --block IgSm2");
    sandbox.ok("process DATA/spc/IG_SAMP.SPC");
    assert_eq!(sandbox.rows("process DATA/spc/CONTOUR.SPC --each")[0].len(), 20);
    assert_eq!(sandbox.info("DATA/jcamp/compound.jdx")["blocks"].as_array().unwrap().len(), 5);
    assert!(sandbox.ok("process DATA/opus/file.0").starts_with("wavenumber_cm-1,absorbance"));
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn a_one_sweep_file_opened_after_a_two_sweep_one_is_as_if_opened_alone() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "DATA/opus/file.0");
    terminal.shows("2 scans").keys("v").shows("stored AB");
    terminal.keys(&format!("o{}\r", in_data("opus/test.0000").display())).shows("1 scan");
    terminal.keys("eafter.csv\r").shows("wrote after.csv");
    assert_eq!(sandbox.read("after.csv"), sandbox.ok("process DATA/opus/test.0000"));
}
