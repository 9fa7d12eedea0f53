//! Peak tables, from the command line.

use crate::sandbox::Sandbox;
use crate::spectra::assert_near;
use crate::support::BENCH;

/// The columns of `peaks`.
const POSITION: usize = 0;
const HEIGHT: usize = 1;
const FWHM: usize = 2;
const AREA: usize = 3;

#[test]
fn the_areas_of_the_sample_recording_are_those_of_its_bands() {
    let table = Sandbox::new().rows(&format!("peaks {BENCH} --details"));
    // These are weak bands among strong ones, at four points to their width.
    for band in [842.0, 966.0, 3082.0] {
        assert!(table.iter().any(|row| (row[POSITION] - band).abs() < 3.0), "{band}");
    }
    for row in table {
        let [.., base, _noise, _saturated] = row[..] else { panic!("{row:?}") };
        let area_factor = row[AREA] / ((row[HEIGHT] - base) * row[FWHM]);
        assert!((0.8..1.6).contains(&area_factor), "{row:?}");
    }
}

#[test]
fn a_recording_and_its_own_csv_give_the_same_table() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("process {BENCH} -o film.csv"));
    let (of_recording, of_csv) = (sandbox.rows(&format!("peaks {BENCH}")), sandbox.rows("peaks film.csv"));
    assert_eq!(of_recording.len(), of_csv.len());
    for (one, other) in of_recording.iter().flatten().zip(of_csv.iter().flatten()) {
        assert_near(one / other, 1.0, 1e-3);
    }
}

#[test]
fn several_files_add_a_column_and_one_that_fails_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    for name in ["a.csv", "=b,1.csv"] {
        sandbox.ok(&format!("process {BENCH} -o {name}"));
    }
    let table = sandbox.ok("peaks a.csv =b,1.csv --band 1570:1630 --details");
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines[0], "position,height,fwhm,area,from,to,base,noise,saturated,file");
    assert!(lines[1].ends_with(",0,a.csv") && lines[2].ends_with(",0,\"'=b,1.csv\""), "{table}");

    sandbox.says("peaks a.csv lost.csv --band 1570:1630 -o some.csv", 1, "1 of 2 files failed");
    assert_eq!(sandbox.read("some.csv").lines().count(), 2);
    sandbox.says("peaks a.csv lost.csv --strict -o none.csv", 1, "no table is written");
    assert!(!sandbox.path("none.csv").exists());
}

#[test]
fn a_single_beam_on_a_wavelength_axis_keeps_its_power_through_a_csv() {
    let sandbox = Sandbox::new();
    let line_at = |x: f64| format!("{x},{}\n", 0.5f64.powf(((x - 2000.0) / 20.0).powi(2)));
    sandbox.write("line.csv", String::from_iter((1500..2500).map(f64::from).map(line_at)));
    sandbox.says("process line.csv --kind spectrum --unit nm -o plain.csv", 0, "still per cm⁻¹");
    sandbox.ok("process line.csv --kind spectrum --unit nm --density axis -o dense.csv");
    assert!(sandbox.read("dense.csv").starts_with("wavelength_nm,single-beam_per_nm\n"));
    for file in ["plain.csv", "dense.csv"] {
        assert_near(sandbox.rows(&format!("peaks {file}"))[0][AREA], 1.0645 * 40.0, 0.1);
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn the_twenty_highest_lines_of_water_vapour_are_listed() {
    let sandbox = Sandbox::new();
    let points = sandbox.rows("process DATA/jcamp/water.jdx");
    let is_top = |three: &&[Vec<f64>]| three[1][HEIGHT] > three[0][HEIGHT].max(three[2][HEIGHT]);
    let mut tops: Vec<&Vec<f64>> = points.windows(3).filter(is_top).map(|three| &three[1]).collect();
    tops.sort_by(|one, other| other[HEIGHT].total_cmp(&one[HEIGHT]));
    let table = sandbox.rows("peaks DATA/jcamp/water.jdx");
    for top in &tops[..20] {
        assert!(table.iter().any(|row| (row[POSITION] - top[POSITION]).abs() < 4.0), "{top:?}");
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn real_spectra_list_their_known_bands() {
    let sandbox = Sandbox::new();
    for (file, bands) in [
        ("jcamp/fixinc1.jdx", &[1028.3, 1154.5, 1583.0, 1601.2, 1942.9, 2849.5, 3060.0][..]),
        // Indene, so crowded that its overtones look like noise.
        ("jcamp/xyinc1.jdx", &[420.0, 551.0, 915.0, 1393.0, 1458.0]),
        // The bend of water, across a strong band from the flank of an opaque one.
        ("omnic/wodger.spg", &[1652.0]),
    ] {
        let table = sandbox.rows(&format!("peaks DATA/{file}"));
        for band in bands {
            assert!(table.iter().any(|row| (row[POSITION] - band).abs() < 3.0), "{file}: {band}");
        }
    }
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn water_vapour_keeps_its_lines_when_padded_and_is_warned_of_when_cut_to_its_lines() {
    let sandbox = Sandbox::new();
    let whole = sandbox.ok("process DATA/jcamp/water.jdx");
    let zeros = String::from_iter((1..=60).map(|step| format!("{},0\n", 3966 + 4 * step)));
    sandbox.write("whole.csv", &whole);
    sandbox.write("padded.csv", whole + &zeros);
    assert_eq!(sandbox.ok("peaks padded.csv"), sandbox.ok("peaks whole.csv"));

    sandbox.ok("process whole.csv --range 1400:1900 -o cut.csv");
    sandbox.says("peaks cut.csv", 0, "if they are dense lines");
}

#[test]
#[ignore = "needs CENTERBURST_DATA"]
fn the_most_crowded_real_spectra_give_rows_with_a_width_and_an_area() {
    for file in ["opus/ma20240514s0e00a.0975", "spc/IG_SAMP.SPC", "omnic/BG1-BCKG_0.SPA", "jcamp/water.jdx"] {
        let table = Sandbox::new().rows(&format!("peaks DATA/{file}"));
        assert!(table.len() > 20, "{file}");
        assert!(table.iter().all(|row| row[FWHM] > 0.0 && row[AREA] > 0.0), "{file}");
    }
}
