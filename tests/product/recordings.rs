//! Recording without the console, and what was stored by each release.

use crate::support::{Desk, highest};

#[test]
fn record_stops_after_its_scans_and_the_same_seed_gives_the_same_samples() {
    let desk = Desk::new();
    for name in ["a", "b"] {
        let (_simulator, port) = desk.simulate("--rate 50 --points 1000 --seed 7");
        desk.says(&format!("record {port} -o {name}.mcap --scans 5"), 0, "recorded 5 complete scans");
    }
    let info = desk.info("a.mcap");
    assert_eq!([&info["scans"], &info["points"]], [5, 1000]);
    let table = desk.rows("convert a.mcap");
    assert_eq!((table.len(), table[0].len()), (1000, 6));
    assert_eq!(table, desk.rows("convert b.mcap"));
    desk.says("process a.mcap", 0, "simulated");
}

#[test]
fn a_version_1_recording_opens_whole_with_its_background_and_last_settings() {
    let (desk, file) = (Desk::new(), "REPO/recordings/v1-bench.mcap");
    let info = desk.info(file);
    assert_eq!(info["settings"]["apodization"], "norton-beer-weak");
    assert_eq!([&info["damage"], &info["faults"]], [&serde_json::json!([]); 2]);
    assert!(desk.ok(&format!("process {file}")).starts_with("wavenumber_cm-1,absorbance\n"));
    let (position, height) = highest(&desk.rows(&format!("process {file} --range 2880:2980")));
    assert!((position - 2924.0).abs() < 3.0 && (height - 0.8).abs() < 0.1, "{position} {height}");
}

#[test]
fn the_2_um_filter_sent_over_the_serial_line_peaks_at_1_95_um() {
    let desk = Desk::new();
    let (_simulator, port) = desk.simulate("--scene filter-2um --rate 40");
    desk.ok(&format!("record {port} -o filter.mcap --scans 8"));
    for file in ["filter.mcap", "REPO/recordings/v1-filter-2um.mcap"] {
        let (peak, _) = highest(&desk.rows(&format!("process {file} --unit um --range 1.67:2.5")));
        assert!((peak - 1.95).abs() < 0.02, "{peak}");
    }
}
