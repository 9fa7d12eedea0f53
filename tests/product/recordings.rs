//! Recording without the console, and what was stored by each release.

use serde_json::json;

use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, FILTER};

#[test]
fn record_stops_after_its_scans_and_the_same_seed_gives_the_same_samples() {
    let sandbox = Sandbox::new();
    for file in ["a.mcap", "b.mcap"] {
        let simulator = sandbox.simulate("--rate 50 --points 1000 --seed 7");
        sandbox.says(&format!("record {} -o {file} --scans 5", simulator.port), 0, "recorded 5 complete scans");
    }
    let info = sandbox.info("a.mcap");
    assert_eq!(info["scans"], 5);
    assert_eq!(info["points"], 1000);
    let table = sandbox.rows("convert a.mcap");
    assert_eq!(table.len(), 1000);
    assert_eq!(table[0].len(), 1 + 5);
    assert_eq!(table, sandbox.rows("convert b.mcap"));
    sandbox.says("process a.mcap", 0, "simulated");
}

#[test]
fn a_version_1_recording_opens_whole_with_its_background_and_last_settings() {
    let sandbox = Sandbox::new();
    let info = sandbox.info(BENCH);
    assert_eq!(info["settings"]["apodization"], "norton-beer-weak");
    assert_eq!(info["damage"], json!([]));
    assert_eq!(info["faults"], json!([]));
    assert!(sandbox.ok(&format!("process {BENCH}")).starts_with("wavenumber_cm-1,absorbance\n"));
    let band = highest(&sandbox.spectrum(&format!("process {BENCH} --range 2880:2980")));
    assert_near(band.x, 2924.0, 3.0);
    assert_near(band.y, 0.8, 0.1);
}

#[test]
fn a_version_1_recording_of_two_runs_opens_whole_and_says_why_each_ended() {
    let sandbox = Sandbox::new();
    let file = "REPO/recordings/v1-two-runs.mcap";
    let info = sandbox.info(file);
    assert_eq!([&info["scans"], &info["damage"]], [&json!(6), &json!([])]);
    assert!(info["earlier_ends"].to_string().contains("--scans") && info["ended"].to_string().contains("--repeat"));
    // Both runs saw the same filter.
    let band = sandbox.spectrum(&format!("process {file} --quantity transmittance --unit um --range 1.93:1.97"));
    assert_near(highest(&band).y, 1.0, 0.03);
}

#[track_caller]
pub fn assert_peaks_at_1_95_um(sandbox: &Sandbox, file: &str) {
    let spectrum = sandbox.spectrum(&format!("process {file} --unit um --range 1.67:2.5"));
    assert_near(highest(&spectrum).x, 1.95, 0.02);
}

#[test]
fn the_2_um_filter_sent_over_the_serial_line_peaks_at_1_95_um() {
    let sandbox = Sandbox::new();
    let simulator = sandbox.simulate("--scene filter-2um --rate 40");
    sandbox.ok(&format!("record {} -o filter.mcap --scans 8", simulator.port));
    assert_peaks_at_1_95_um(&sandbox, "filter.mcap");
    assert_peaks_at_1_95_um(&sandbox, FILTER);
}
