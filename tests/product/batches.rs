//! Many files, many scans, and the formats that results are written in.

use crate::support::{Desk, highest};

const BENCH: &str = "REPO/recordings/v1-bench.mcap";

#[test]
fn one_bad_file_does_not_stop_the_rest_and_sets_the_status() {
    let desk = Desk::new();
    desk.write("bad.txt", "1,2\n2,x\n3,4\n");
    desk.says(
        &format!("process {BENCH} bad.txt REPO/recordings/v1-filter-2um.mcap -o out --format jdx"),
        1,
        "1 of 3 files failed",
    );
    let mut names: Vec<_> =
        std::fs::read_dir(desk.path("out")).unwrap().map(|file| file.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["v1-bench.jdx", "v1-filter-2um.jdx"]);
}

#[test]
fn each_gives_a_spectrum_a_scan_from_a_recording_or_an_array() {
    let (desk, file) = (Desk::new(), "REPO/recordings/v1-filter-2um.mcap");
    let table = desk.rows(&format!("process {file} --each"));
    desk.ok(&format!("convert {file} -o scans.npy"));
    desk.ok(&format!("convert {file} --scan 3 -o third.csv"));
    let flags = "--step 0.833um --apodization triangular";
    desk.ok(&format!("process scans.npy {flags} --each -o spectra.npy"));
    assert_eq!((table[0].len(), &table), (9, &desk.rows("convert spectra.npy")));
    assert!(
        table.iter().zip(desk.rows(&format!("process third.csv {flags}"))).all(|(each, alone)| each[3] == alone[1])
    );
    assert!((highest(&desk.rows(&format!("process scans.npy {flags}"))).0 - 1e4 / 1.95).abs() < 40.0);
}

#[test]
fn saved_settings_reproduce_a_result_exactly() {
    let desk = Desk::new();
    let flags = "--apodization legendre:16,lobe=4% --phase forman:2 --slit gaussian:20nm --unit um --range 3:12 --baseline rubber-band --self-deconvolve derivative --line-shape lorentzian:14cm-1";
    let first = desk.ok(&format!("process {BENCH} {flags} --save-settings a.toml"));
    assert_eq!(first, desk.ok(&format!("process {BENCH} --config a.toml")));
    let windows: Vec<u8> = format!("\u{feff}{}", desk.read("a.toml").replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    desk.write("windows.toml", windows);
    assert_eq!(first, desk.ok(&format!("process {BENCH} --config windows.toml")));
}
