//! The methods, from the command line.

use crate::support::Desk;

/// A Lorentzian of `fwhm` at 1147.4 cm⁻¹ behind a triangle of 6.359 cm⁻¹.
fn line(fwhm: f64) -> String {
    let seen = |x: f64| {
        (-400..=400)
            .map(|i| f64::from(i) / 400.0)
            .map(|u| (1.0 - u.abs()) / 400.0 / (1.0 + (2.0 * (x + u * 6.359) / fwhm).powi(2)))
            .sum::<f64>()
    };
    (-128..128).map(|i| f64::from(i) / 2.0).map(|x| format!("{:.1},{:.7}\n", 1147.4 + x, seen(x))).collect()
}

#[test]
fn true_widths_of_the_mercury_line_are_the_published_ones() {
    let desk = Desk::new();
    let width = |line: &str| {
        desk.ok(&format!("slit true-width {line}")).split_whitespace().next().unwrap().parse::<f64>().unwrap()
    };
    for (slit, measured, published) in [(4, 20, 19.63), (5, 21, 20.44), (9, 23, 21.31), (15, 26, 21.63)] {
        for unit in ["", "A"] {
            assert!((width(&format!("{measured}{unit} --slit triangle:{slit}")) - published).abs() < 0.006);
        }
    }
    let variance = 60f64.powi(2) * (0.25f64.powi(2) / 6.0 + 0.112 * (4.0 * 1.04e-3f64).powi(2));
    assert!(
        (width("26A --slit monochromator:60A/mm,0.25mm,4 --at 1.04um") - (676.0 - 5.5452 * variance).sqrt()).abs()
            < 0.002
    );
    assert!((width("20cm-1 --slit gaussian:48.3nm --at 1147.4 --lorentzian") - (20.0 - 6.359)).abs() < 0.001);
    desk.says("slit true-width 20cm-1 --slit triangle:48.3nm", 2, "--at");
    desk.says("slit true-width 3 --slit triangle:9", 1, "accounts for all");
}

#[test]
fn a_measured_slit_serves_as_a_slit() {
    let desk = Desk::new();
    desk.write("pyridine.csv", line(8.4));
    desk.write("laser.csv", line(0.03));
    for (name, standard) in [("a", "laser.csv"), ("b", "pyridine.csv --standard pyridine")] {
        desk.ok(&format!("slit measure {standard} -o {name}.csv"));
        assert!((desk.rows(&format!("peaks {name}.csv"))[0][2] / 6.359 - 1.0).abs() < 0.02);
        let fitted = desk.rows(&format!("peaks pyridine.csv --fit lorentzian --slit file:{name}.csv"));
        assert!(
            fitted.len() == 1 && (fitted[0][2] - 8.4).abs() < 0.15 && (fitted[0][0] - 1147.4).abs() < 0.02,
            "{fitted:?}"
        );
        let sharp = desk.rows(&format!("peaks pyridine.csv --slit file:{name}.csv --threshold 0.5"));
        assert!((sharp[0][2] - 8.4).abs() < 0.4, "{sharp:?}");
    }
    assert!(desk.ok("peaks pyridine.csv").starts_with("position,height,fwhm,area\n"));
    desk.says("peaks pyridine.csv --fit gaussian", 0, "the shape, the slit or the number of lines is not right");
}

#[test]
fn figures_come_with_each_method() {
    let (desk, file) = (Desk::new(), "REPO/recordings/v1-bench.mcap");
    assert!(desk.ok("window legendre:18,lobe=5.08%").contains("0.722"));
    desk.says(&format!("process {file} --apodization legendre:16,width=14cm-1"), 0, "the window is legendre:16,1.0");
    desk.says(&format!("process {file} --phase fan-xu"), 0, "phase fan-xu leaves a residual of");
    desk.says(&format!("process {file} --self-deconvolve fourier --line-shape lorentzian:12"), 0, "noise gain");
    desk.says(&format!("process {file} --self-deconvolve fourier"), 1, "--line-shape");
    assert_eq!(desk.ok(&format!("phase {file}")).lines().count(), 8);
}

#[test]
fn coadd_takes_one_file_a_scan_and_names_the_one_that_it_rejects() {
    let desk = Desk::new();
    for scan in 1..=3 {
        desk.ok(&format!("convert REPO/recordings/v1-filter-2um.mcap --scan {scan} -o {scan}.csv"));
    }
    desk.write("cut.csv", desk.read("3.csv").lines().take(200).collect::<Vec<_>>().join("\n"));
    let line = "process 1.csv cut.csv 2.csv 3.csv --coadd --step 0.833um --unit um --range 1.7:2.5";
    desk.says(line, 0, "wrong length: 199 samples where the others have 336 (cut.csv)");
    assert!((crate::support::highest(&desk.rows(line)).0 - 1.95).abs() < 0.02);
}
