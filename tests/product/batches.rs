//! Many files, many scans, and the formats that results are written in.

use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, FILTER};

#[test]
fn one_bad_file_does_not_stop_the_rest_and_sets_the_status() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.txt", "1,2\n2,x\n3,4\n");
    sandbox.says(&format!("process {BENCH} bad.txt {FILTER} -o out --format jdx"), 1, "1 of 3 files failed");
    assert_eq!(sandbox.names_in("out"), ["v1-bench.jdx", "v1-filter-2um.jdx"]);
}

#[test]
fn each_gives_a_spectrum_a_scan_from_a_recording_or_an_array() {
    let sandbox = Sandbox::new();
    let table = sandbox.rows(&format!("process {FILTER} --each"));
    assert_eq!(table[0].len(), 1 + 8);

    let flags = "--step 0.833um --apodization triangular";
    sandbox.ok(&format!("convert {FILTER} -o scans.npy"));
    sandbox.ok(&format!("process scans.npy {flags} --each -o spectra.npy"));
    assert_eq!(table, sandbox.rows("convert spectra.npy"));

    sandbox.ok(&format!("convert {FILTER} --scan 3 -o third.csv"));
    let third_alone = sandbox.spectrum(&format!("process third.csv {flags}"));
    assert!(table.iter().zip(third_alone).all(|(row, point)| row[3] == point.y));

    let coadded = sandbox.spectrum(&format!("process scans.npy {flags}"));
    assert_near(highest(&coadded).x, 1e4 / 1.95, 40.0);
}

/// As Notepad saves it: UTF-16 with a byte order mark, and CR LF.
fn saved_on_windows(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn saved_settings_reproduce_a_result_exactly() {
    let sandbox = Sandbox::new();
    let flags = "--apodization legendre:16,lobe=4% --phase forman:2 --slit gaussian:20nm --unit um --range 3:12 \
                 --baseline rubber-band --self-deconvolve derivative --line-shape lorentzian:14cm-1";
    let first = sandbox.ok(&format!("process {BENCH} {flags} --save-settings a.toml"));
    assert_eq!(first, sandbox.ok(&format!("process {BENCH} --config a.toml")));
    sandbox.write("windows.toml", saved_on_windows(&sandbox.read("a.toml")));
    assert_eq!(first, sandbox.ok(&format!("process {BENCH} --config windows.toml")));
}
