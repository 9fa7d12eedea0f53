//! The methods, from the command line.

use crate::sandbox::Sandbox;
use crate::spectra::{assert_near, highest};
use crate::support::{BENCH, FILTER};

/// In cm⁻¹.
const LINE_CENTRE: f64 = 1147.4;
const SLIT_FWHM: f64 = 6.359;

/// The columns of `peaks`.
const POSITION: usize = 0;
const FWHM: usize = 2;

/// A Lorentzian behind the triangular slit, at `offset` from its centre.
fn line_through_slit(fwhm: f64, offset: f64) -> f64 {
    const STEPS: i32 = 400;
    let mut sum = 0.0;
    for step in -STEPS..=STEPS {
        let place_in_slit = f64::from(step) / f64::from(STEPS);
        let weight = (1.0 - place_in_slit.abs()) / f64::from(STEPS);
        let from_centre = offset + place_in_slit * SLIT_FWHM;
        sum += weight / (1.0 + (2.0 * from_centre / fwhm).powi(2));
    }
    sum
}

fn csv_of_line(fwhm: f64) -> String {
    let offsets = (-128..128).map(|i| f64::from(i) / 2.0);
    offsets.map(|offset| format!("{:.1},{:.7}\n", LINE_CENTRE + offset, line_through_slit(fwhm, offset))).collect()
}

#[test]
fn true_widths_of_the_mercury_line_are_the_published_ones() {
    let sandbox = Sandbox::new();
    let true_width = |arguments: &str| -> f64 {
        let answer = sandbox.ok(&format!("slit true-width {arguments}"));
        answer.split_whitespace().next().unwrap().parse().unwrap()
    };
    for (slit, measured, published) in [(4, 20, 19.63), (5, 21, 20.44), (9, 23, 21.31), (15, 26, 21.63)] {
        for unit in ["", "A"] {
            assert_near(true_width(&format!("{measured}{unit} --slit triangle:{slit}")), published, 0.006);
        }
    }

    let slit_variance = 60f64.powi(2) * (0.25f64.powi(2) / 6.0 + 0.112 * (4.0 * 1.04e-3f64).powi(2));
    let expected = (26f64.powi(2) - 5.5452 * slit_variance).sqrt();
    assert_near(true_width("26A --slit monochromator:60A/mm,0.25mm,4 --at 1.04um"), expected, 0.002);
    assert_near(true_width("20cm-1 --slit gaussian:48.3nm --at 1147.4 --lorentzian"), 20.0 - SLIT_FWHM, 0.001);
    sandbox.says("slit true-width 20cm-1 --slit triangle:48.3nm", 2, "--at");
    sandbox.says("slit true-width 3 --slit triangle:9", 1, "accounts for all");
}

#[test]
fn a_measured_slit_serves_as_a_slit() {
    const PYRIDINE_FWHM: f64 = 8.4;
    let sandbox = Sandbox::new();
    sandbox.write("pyridine.csv", csv_of_line(PYRIDINE_FWHM));
    sandbox.write("laser.csv", csv_of_line(0.03));
    for (slit_file, standard) in [("a.csv", "laser.csv"), ("b.csv", "pyridine.csv --standard pyridine")] {
        sandbox.ok(&format!("slit measure {standard} -o {slit_file}"));
        let slit = sandbox.rows(&format!("peaks {slit_file}"));
        assert_near(slit[0][FWHM] / SLIT_FWHM, 1.0, 0.02);

        let fitted = sandbox.rows(&format!("peaks pyridine.csv --fit lorentzian --slit file:{slit_file}"));
        assert_eq!(fitted.len(), 1);
        assert_near(fitted[0][FWHM], PYRIDINE_FWHM, 0.15);
        assert_near(fitted[0][POSITION], LINE_CENTRE, 0.02);

        let deconvolved = sandbox.rows(&format!("peaks pyridine.csv --slit file:{slit_file} --threshold 0.5"));
        assert_near(deconvolved[0][FWHM], PYRIDINE_FWHM, 0.4);
    }
    assert!(sandbox.ok("peaks pyridine.csv").starts_with("position,height,fwhm,area\n"));
    sandbox.says("peaks pyridine.csv --fit gaussian", 0, "the shape, the slit or the number of lines is not right");
}

#[test]
fn figures_come_with_each_method() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("window legendre:18,lobe=5.08%").contains("0.722"));
    for (flags, status, words) in [
        ("--apodization legendre:16,width=14cm-1", 0, "the window is legendre:16,1.0"),
        ("--phase fan-xu", 0, "phase fan-xu leaves a residual of"),
        ("--self-deconvolve fourier --line-shape lorentzian:12", 0, "noise gain"),
        ("--self-deconvolve fourier", 1, "--line-shape"),
    ] {
        sandbox.says(&format!("process {BENCH} {flags}"), status, words);
    }
    assert_eq!(sandbox.ok(&format!("phase {BENCH}")).lines().count(), 8);
}

#[test]
fn coadd_takes_one_file_a_scan_and_names_the_one_that_it_rejects() {
    let sandbox = Sandbox::new();
    for scan in 1..=3 {
        sandbox.ok(&format!("convert {FILTER} --scan {scan} -o {scan}.csv"));
    }
    let whole = sandbox.read("3.csv");
    let first_lines: Vec<&str> = whole.lines().take(200).collect();
    sandbox.write("cut.csv", first_lines.join("\n"));

    let line = "process 1.csv cut.csv 2.csv 3.csv --coadd --step 0.833um --unit um --range 1.7:2.5";
    sandbox.says(line, 0, "wrong length: 199 samples where the others have 336 (cut.csv)");
    assert_near(highest(&sandbox.spectrum(line)).x, 1.95, 0.02);
}
