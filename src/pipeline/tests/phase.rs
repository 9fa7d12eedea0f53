//! The transform: phase methods, windows and scale.

use std::f64::consts::TAU;

use crate::dsp::testing::{Bench, SAMPLES_PER_CM, continuum, noise};
use crate::model::{Axis, NoteKind, Quantity, Scan};
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, beam, error, has_note, processed, run, transformed, value_at};

/// L = 4096 samples and a phase stretch of ±256.
const CASE: &str = "resolution=3.4712 phase-resolution=55.5";

fn truth(band: fn(f64) -> f64) -> ProcessedSpectrum {
    transformed(Bench { band, offset: 0.0, chirp: 0.0 }.scan(4096, 4096), &format!("{CASE} phase=none"))
}

#[test]
fn each_method_is_within_three_times_its_published_error() {
    let (truth, mut failures) = (truth(Bench::default().band), Vec::new());
    for (method, before, figures) in [
        ("magnitude", 4096, [1e-8, 9e-8, 8e-6]),
        ("mertz", 4096, [3e-8, 2e-7, 2e-5]),
        ("mertz", 256, [2e-5, 3e-3, 3e-2]),
        ("linear", 256, [2e-6, 8e-3, 5e-1]),
        ("forman", 4096, [6e-5, 2e-4, 2e-3]),
        ("forman", 256, [6e-5, 2e-4, 2e-3]),
        ("forman:3", 4096, [2e-5, 5e-5, 5e-4]),
        ("forman:3", 256, [2e-5, 5e-5, 5e-4]),
        ("fan-xu", 4096, [3e-8, 4e-5, 2e-3]),
    ] {
        for (chirp, figure) in [0.0, 0.6, 6.0].into_iter().zip(figures) {
            let result =
                transformed(Bench { chirp, ..Bench::default() }.scan(before, 4096), &format!("{CASE} phase={method}"));
            let found = error(&result, &truth);
            println!(
                "{method} before {before}, c = {chirp}: {found:.0e}, residual {:.0e}",
                result.plan.unwrap().phase_residual()
            );
            failures.extend(
                (found > f64::max(3.0 * figure, 1e-5)).then(|| format!("{method} {before} {chirp}: {found:.1e}")),
            );
        }
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn the_methods_hold_on_two_noisy_bands_with_a_negative_burst() {
    let band = |x: f64| (-((x - 1300.0) / 250.0).powi(4)).exp() + 0.6 * (-((x - 3000.0) / 350.0).powi(2)).exp();
    let clean = Bench { band, offset: -0.45, chirp: 1.5 }.scan(4096, 4096);
    let noisy: Vec<f64> = clean.iter().zip(noise(3, 8193)).map(|(y, noise)| 5000.0 - y + 0.05 * noise).collect();
    for (method, start) in
        [("mertz", 0), ("forman", 0), ("forman:3", 0), ("fan-xu", 0), ("forman", 3700), ("forman:3", 3700)]
    {
        let found = error(&transformed(noisy[start..].to_vec(), &format!("{CASE} phase={method}")), &truth(band));
        assert!(found < 3e-3, "{method} from {start}: {found}");
    }
}

#[test]
fn a_stored_phase_keeps_the_sign_of_a_difference_band() {
    let band = |x: f64| 0.3 * continuum(x) - (-((x - 2600.0) / 200.0).powi(2)).exp();
    let scan = |band, offset| beam(vec![Scan::new(Bench { band, offset, chirp: 0.6 }.scan(4096, 4096))], "");
    let text = format!("{CASE} phase=stored quantity=single-beam");
    assert!(error(&run(scan(band, 0.1), Some(scan(continuum, 0.45)), &text).unwrap(), &truth(band)) < 1e-3);
    assert!(run(scan(band, 0.1), None, &text).unwrap_err().to_string().contains("needs a background"));
}

#[test]
fn a_method_that_needs_both_sides_says_so() {
    for method in ["magnitude", "fan-xu"] {
        let result = run(beam(vec![Scan::new(Bench::default().scan(256, 4096))], ""), None, &format!("phase={method}"));
        assert!(result.unwrap_err().to_string().contains("needs both sides"));
    }
}

#[test]
fn the_figure_of_merit_ranks_methods_as_their_true_errors_do() {
    let result = transformed(Bench { chirp: 2.0, ..Bench::default() }.scan(256, 4096), CASE);
    let ranking = result.plan.unwrap().phase_ranking();
    let place = |name: &str| ranking.iter().position(|rank| rank.method.to_string() == name).unwrap();
    assert!(["forman", "mertz", "linear", "none", "fan-xu"].map(place).is_sorted(), "{ranking:?}");
}

#[test]
fn a_continuums_level_does_not_depend_on_zero_fill_resolution_window_or_sides() {
    for before in [4096, 300] {
        for text in [
            "",
            "zero-fill=8",
            "zero-fill=0.5",
            "resolution=16",
            "apodization=boxcar",
            "apodization=blackman-harris-4",
            "apodization=legendre:16,1.015",
            "phase=forman",
        ] {
            assert_near(
                value_at(&transformed(Bench { band: continuum, ..Bench::default() }.scan(before, 4096), text), 2200.0),
                1.0,
                1e-3,
            );
        }
    }
}

#[test]
fn two_close_lines_have_the_published_height_ratios() {
    // Heights 15 and 2, 1/L apart.
    let line = |cycles: f64, i: i32| (TAU * cycles * f64::from(i) / 1024.0).cos();
    let samples: Vec<f64> = (-1024..=1024).map(|i| 15.0 * line(256.0, i) + 2.0 * line(257.0, i)).collect();
    for (window, ratio) in [("boxcar", 4.37), ("legendre:18,1.02", 6.44)] {
        let result = transformed(samples.clone(), &format!("apodization={window} zero-fill=64 zpd=1024 phase=none"));
        let highest = |from: f64, to: f64| {
            result
                .spectrum
                .axis
                .between(from * SAMPLES_PER_CM / 1024.0, to * SAMPLES_PER_CM / 1024.0)
                .map(|i| result.spectrum.values()[i])
                .fold(0.0, f64::max)
        };
        assert_near(highest(255.5, 256.5) / highest(256.8, 257.5), ratio, 0.02);
    }
}

#[test]
fn a_band_of_transmittance_0_40_reads_0_40_on_single_sided_data() {
    let band = |x: f64| continuum(x) * (1.0 - 0.6 * (-((x - 2000.0) / 6.0).powi(2)).exp());
    let scan = |band| beam(vec![Scan::new(Bench { band, ..Bench::default() }.scan(512, 8192))], "");
    let result =
        run(scan(band), Some(scan(continuum)), "apodization=boxcar quantity=transmittance zero-fill=8").unwrap();
    assert_near(value_at(&result, 2000.0), 0.40, 1e-3);
    assert!(value_at(&result, 7000.0).is_nan() && has_note(&result, NoteKind::NoLight));
}

#[test]
fn calibration_and_units_move_the_axis_and_nothing_else() {
    let axis = Axis::Listed([0.0, 1250.0, 4000.0, 8000.0].into());
    let points = |text| {
        processed(axis.clone(), vec![9.0, 1.0, 2.0, 3.0], Quantity::SingleBeam, text)
            .spectrum
            .points()
            .collect::<Vec<_>>()
    };
    assert_eq!(points("unit=nm"), [(1250.0, 3.0), (2500.0, 2.0), (8000.0, 1.0)]);
    assert_eq!(points("calibration=1.25 range=2000:20000"), [(5000.0, 2.0), (10000.0, 3.0)]);
    let (terahertz, _) = points("unit=thz")[2];
    assert_near(terahertz, 119.916_983_2, 1e-9);
}
