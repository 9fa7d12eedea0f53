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
    for file in [
        "file.0",
        "617262_1TP_C-1_A5.0",
        "629266_1TP_A-1_C1.0",
        "LC003.3448",
        "ftir_ps.0",
        "peach_juice.0",
        "test.0000",
    ] {
        for (block, stored) in [("", "ScSm"), ("--block IgRf", "ScRf")] {
            let ours = sandbox.spectrum(&format!("process DATA/opus/{file} --quantity single-beam {block}"));
            let theirs = sandbox.spectrum(&format!("convert DATA/opus/{file} --block {stored}"));
            let error = disagreement(&ours, &theirs);
            assert!(error < 2e-5, "{file} {stored}: {error}");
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

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn the_nonlinearity_of_opus_5_is_undone() {
    let sandbox = Sandbox::new();
    let ours = sandbox.spectrum("process DATA/opus/icr_087266_B2.0 --quantity single-beam");
    let error = disagreement(&ours, &sandbox.spectrum("convert DATA/opus/icr_087266_B2.0 --block ScSm"));
    assert!(error < 2e-4, "{error}");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn a_summit_is_matched_outside_the_vapour_bands() {
    let sandbox = Sandbox::new();
    let ours = sandbox.spectrum("process DATA/omnic/summit.spa --quantity transmittance");
    let stored = sandbox.spectrum("process DATA/omnic/summit.spa --block spectrum");
    let is_clear = |x: f64| [750.0..1250.0, 2050.0..2250.0, 2450.0..3000.0].iter().any(|band| band.contains(&x));
    let clear_points: Vec<_> = stored.iter().filter(|point| is_clear(point.x)).collect();
    assert!(clear_points.len() > 2500);
    for theirs in clear_points {
        let above = ours.partition_point(|point| point.x < theirs.x);
        let (left, right) = (&ours[above - 1], &ours[above]);
        let y = left.y + (right.y - left.y) * (theirs.x - left.x) / (right.x - left.x);
        assert!((y - theirs.y).abs() < 1e-4, "{y} against {theirs:?}");
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn every_spectrum_of_a_file_agrees_with_an_independent_reader() {
    let sandbox = Sandbox::new();
    let expected: Value = serde_json::from_slice(&std::fs::read(in_data("expected-points.json")).unwrap()).unwrap();
    for (file, facts) in expected.as_object().unwrap() {
        let rows = sandbox.rows(&format!("convert DATA/{file} --each"));
        let count = |value: &Value| value.as_u64().unwrap() as usize;
        assert_eq!((rows.len(), rows[0].len() - 1), (count(&facts["points"]), count(&facts["spectra"])), "{file}");
        for point in facts["samples"].as_array().unwrap() {
            let row = &rows[count(&point["index"])];
            for (ours, theirs) in [(row[0], &point["x"]), (row[1 + count(&point["spectrum"])], &point["y"])] {
                assert!((ours / theirs.as_f64().unwrap() - 1.0).abs() < 1e-6, "{file}: {ours} against {point}");
            }
        }
    }
    let series = sandbox.rows("convert DATA/omnic/TGAIR-unreadable.srs --each");
    assert_eq!((series.len(), series[0].len()), (1868, 1 + 335));
    assert!((series[934][1 + 167] - 0.001_313_33).abs() < 1e-8 && series[0][0] < 400.0);
    assert_eq!(sandbox.rows("convert DATA/omnic/wodger.spg")[0].len(), 2);
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn measurements_have_the_times_that_their_files_also_give_in_words() {
    let sandbox = Sandbox::new();
    for (file, index, start) in [
        ("opus/LC003.3448", 0, "2024-10-17T14:19:04.075Z"),
        ("omnic/BG1-BCKG_0.SPA", 0, "2020-11-12T09:25:34Z"),
        ("omnic/TGAIR-unreadable.srs", 0, "2019-02-12T12:00:46.580Z"),
        ("jasco/legacy_trans_512.jws", 0, "2021-02-25T04:48:03Z"),
        ("perkinelmer/4x4_pixel_PE_image.fsm", 15, "2024-10-28T16:08:45"),
    ] {
        assert_eq!(sandbox.info(&format!("DATA/{file}"))["measurements"][index]["start"], start, "{file}");
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn a_stored_result_that_differs_is_named_and_no_other() {
    let sandbox = Sandbox::new();
    for (file, block) in
        [("opus/LC003.3448", "AB-compensated"), ("opus/617262_1TP_C-1_A5.0", "AB"), ("omnic/summit.spa", "spectrum")]
    {
        sandbox.says(&format!("process DATA/{file} --strict"), 0, &format!("--block {block} gives it"));
    }
    for file in ["opus/file.0", "opus/ftir_ps.0", "opus/test.0000", "opus/icr_087266_B2.0", "omnic/2-BaSO4_0.SPA"] {
        assert!(!sandbox.run(&format!("process DATA/{file}")).stderr.contains("gives it"), "{file}");
    }
}
