//! Slit removal, self-deconvolution, peaks and fits.

use crate::analysis::{LineStarts, fit, measure_slit, peaks};
use crate::dsp::bands::fit::Shape;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::width::fwhm_in_points;
use crate::dsp::testing::{Bench, SAMPLES_PER_CM, continuum, gaussian, lorentzian, noise, rms};
use crate::model::{Axis, Note, NoteKind, Quantity};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, has_note, processed, transformed, value_at};

/// `truth` behind a triangle, by a plain sum.
pub fn behind_triangle(truth: impl Fn(f64) -> f64, x: f64, width: f64) -> f64 {
    (-200..=200).map(|i| f64::from(i) / 200.0).map(|u| (1.0 - u.abs()) / 200.0 * truth(x + u * width)).sum()
}

fn pyridine(level: f64, seed: u64, text: &str) -> ProcessedSpectrum {
    let axis = Axis::stepped(1147.4 - 64.0, 0.5, 256);
    let clean: Vec<f64> = axis.iter().map(|x| behind_triangle(|x| lorentzian(x, 1147.4, 8.4), x, 6.359)).collect();
    processed(
        axis,
        clean.iter().zip(noise(seed, 256)).map(|(y, noise)| y + level * clean[128] * noise).collect(),
        Quantity::SingleBeam,
        text,
    )
}

fn strongest(result: &ProcessedSpectrum) -> Peak {
    peaks(result, 1.0).peaks[0]
}

fn fitted(result: &ProcessedSpectrum, shape: Shape) -> Vec<Peak> {
    fit(result, shape, LineStarts::Peaks { threshold: 0.02, at_most: None }).unwrap().peaks
}

#[test]
fn pyridine_has_the_published_widths_deconvolved_and_fitted() {
    assert_near(strongest(&pyridine(0.0, 1, "")).fwhm, 11.98, 0.01);
    for (level, deconvolved, fit_tolerance) in
        [(1e-6, 8.40..=8.50, 0.001), (1e-4, 8.45..=8.70, 0.003), (1e-3, 8.55..=9.05, 0.03), (1e-2, 8.5..=10.2, 0.25)]
    {
        for seed in 1..=5 {
            let result = pyridine(level, seed, "slit=triangle:6.359");
            let (width, lines) = (strongest(&result).fwhm, fitted(&result, Shape::Lorentzian));
            println!("noise {level:e}: deconvolved {width:.3}, fitted {:.4}", lines[0].fwhm);
            assert!(deconvolved.contains(&width) && lines.len() == 1, "{level} {seed}: {width}");
            assert_near(lines[0].fwhm, 8.4, fit_tolerance);
            assert_eq!(peaks(&result, 0.02).peaks.len(), 1, "{level} {seed}");
        }
    }
}

#[test]
fn standard_errors_are_the_scatter_of_repeated_fits() {
    let lines: Vec<Peak> =
        (0..40).map(|seed| fitted(&pyridine(1e-2, seed, "slit=triangle:6.359"), Shape::Lorentzian)[0]).collect();
    assert_near(rms(lines.iter().map(|line| (line.fwhm - 8.4) / line.errors.unwrap().fwhm)), 1.0, 0.3);
}

#[test]
fn the_exact_inverse_is_exact_without_noise_and_explodes_with_it() {
    let error =
        |level, text| rms(pyridine(level, 1, text).spectrum.points().map(|(x, y)| y - lorentzian(x, 1147.4, 8.4)));
    assert_near(error(0.0, "slit=triangle:6.359 regularization=0"), 0.0, 0.01);
    assert!(error(1e-3, "slit=triangle:6.359 regularization=0") > 0.1 && error(1e-3, "slit=triangle:6.359") < 0.01);
}

#[test]
fn a_slit_is_removed_from_transmittance_even_when_given_absorbance() {
    let axis = Axis::stepped(1083.4, 0.5, 256);
    let seen = axis
        .iter()
        .map(|x| -behind_triangle(|x| 10f64.powf(-lorentzian(x, 1147.4, 8.4)), x, 6.359).log10())
        .collect::<Vec<_>>();
    assert_near(seen[128], 0.74, 0.005);
    let result = processed(axis, seen, Quantity::Absorbance, "slit=triangle:6.359");
    assert_near(value_at(&result, 1147.4), 1.0, 0.02);
    assert_near(fitted(&result, Shape::Lorentzian)[0].height, 1.0, 1e-3);
}

#[test]
fn a_width_in_wavelength_is_honoured_along_a_wavenumber_axis_even_an_uneven_one() {
    let truth = |x: f64| lorentzian(x, 800.0, 9.0) + lorentzian(x, 1300.0, 9.0);
    for wobble in [0.0, 0.2] {
        let axis = Axis::Listed((0..1600).map(|i| 650.0 + 0.5 * f64::from(i) + wobble * f64::from(i).sin()).collect());
        let seen = axis
            .iter()
            .zip(noise(1, 1600))
            .map(|(x, noise)| behind_triangle(truth, x, 48.3e-7 * x * x) + 1e-5 * noise)
            .collect();
        let peaks = peaks(&processed(axis, seen, Quantity::SingleBeam, "slit=triangle:48.3nm"), 0.2).peaks;
        assert_eq!(peaks.len(), 2);
        peaks.iter().for_each(|peak| assert_near(peak.fwhm, 9.0, 0.35));
    }
}

#[test]
fn each_slit_form_takes_its_own_variance_out_of_a_gaussian() {
    // 60 Å/mm and 0.25 mm are 15 cm⁻¹ at 10000 cm⁻¹; a half-angle of 50 mrad is a box of 12.5.
    for (slit, variance) in [
        ("gaussian:12", 144.0 / 5.545),
        ("aperture:50", 12.5f64.powi(2) / 12.0),
        ("monochromator:60A/mm,0.25mm,0.5", 225.0 / 6.0),
    ] {
        let axis = Axis::stepped(9700.0, 1.0, 601);
        let seen = axis.iter().map(|x| (-(x - 1e4).powi(2) / (2.0 * 400.0)).exp()).collect();
        let peak = strongest(&processed(axis, seen, Quantity::SingleBeam, &format!("slit={slit} regularization=1e-6")));
        assert_near(peak.fwhm, (5.545 * (400.0 - variance)).sqrt(), 0.15);
    }
}

#[test]
fn a_slit_measured_on_pyridine_has_its_width() {
    for (level, seed) in [(0.0, 1), (1e-4, 1), (1e-3, 1), (1e-3, 2), (1e-3, 3)] {
        let slit = measure_slit(&pyridine(level, seed, ""), Some("8.4".parse().unwrap())).unwrap();
        assert_near(slit.fwhm, 6.359, 0.05 * 6.359);
    }
}

fn lines(shape: fn(f64, f64, f64) -> f64, fwhm: f64, centres: &[f64], level: f64, text: &str) -> ProcessedSpectrum {
    let axis = Axis::stepped(800.0, 0.2, 2048);
    let sum = |x: f64| {
        centres
            .iter()
            .zip([0.5, 1.0, 0.75, 0.3])
            .map(|(centre, height)| height * shape(x - 1000.0, *centre, fwhm))
            .sum::<f64>()
    };
    let values = axis.iter().zip(noise(1, 2048)).map(|(x, noise)| sum(x) + level * noise).collect();
    processed(axis, values, Quantity::Absorbance, text)
}

#[test]
fn the_operators_narrow_as_published_and_keep_the_area() {
    let published = [
        ("derivative", 6, 2.37),
        ("derivative", 2, 3.2),
        ("derivative", 4, 5.36),
        ("derivative", 5, 6.43),
        ("derivative", 6, 7.49),
        ("derivative-full", 6, 4.24),
        ("derivative-full", 8, 5.30),
        ("fourier", 1, 2.0),
    ];
    for (index, (method, order, factor)) in published.into_iter().enumerate() {
        let (shape, name, fwhm): (fn(f64, f64, f64) -> f64, _, _) =
            if index == 0 { (gaussian, "gaussian", 13.6) } else { (lorentzian, "lorentzian", 10.0) };
        for smoothing in ["auto", "0"] {
            let result = lines(
                shape,
                fwhm,
                &[0.0],
                0.0,
                &format!("self-deconvolve={method} order={order} line-shape={name}:{fwhm} smoothing={smoothing}"),
            );
            let top = result.spectrum.axis.nearest(1000.0);
            let width = fwhm_in_points(result.spectrum.values(), top).unwrap();
            println!(
                "{method} {order} {name}, smoothing {smoothing}: {:.3} {:?}",
                fwhm / (0.2 * width),
                result.narrowing
            );
            assert_near(fwhm / (0.2 * width), factor, 0.015 * factor);
            assert_near(result.narrowing.unwrap().factor, factor, 0.015 * factor);
            assert_near(
                result.spectrum.values().iter().sum::<f64>()
                    / lines(shape, fwhm, &[0.0], 0.0, "").spectrum.values().iter().sum::<f64>(),
                1.0,
                1e-3,
            );
        }
    }
}

fn maxima(result: &ProcessedSpectrum) -> Vec<f64> {
    let tallest = strongest(result).height;
    peaks(result, 1e-4)
        .peaks
        .iter()
        .filter(|peak| peak.height > 0.15 * tallest)
        .map(|peak| peak.position - 1000.0)
        .collect()
}

#[test]
fn four_lines_part_at_the_published_places_until_noise_hides_them() {
    let four_gaussians = |level| {
        lines(
            gaussian,
            13.6,
            &[0.0, 12.0, 21.0, 33.0],
            level,
            "self-deconvolve=derivative order=6 line-shape=gaussian:13.6",
        )
    };
    let four_lorentzians = |level, more: &str| {
        lines(
            lorentzian,
            10.0,
            &[0.0, 3.0, 5.0, 8.0],
            level,
            &format!("self-deconvolve=derivative line-shape=lorentzian:10 {more}"),
        )
    };
    for (result, places, tolerance) in [
        (four_gaussians(0.0), [0.0, 11.7, 21.5, 33.0], 0.1),
        (four_gaussians(1e-4), [0.0, 11.7, 21.5, 33.0], 1.2),
        (four_lorentzians(0.0, ""), [-0.05, 3.1, 4.7, 8.1], 0.12),
    ] {
        assert_eq!(maxima(&result).len(), 4, "{:?} {:?}", maxima(&result), result.notes);
        maxima(&result).into_iter().zip(places).for_each(|(found, place)| assert_near(found, place, tolerance));
        assert!(!result.notes.iter().any(Note::is_warning), "{:?}", result.notes);
    }
    assert!(four_lorentzians(1e-3, "").narrowing.is_some_and(|it| it.factor < 4.0 && it.ripple < 0.05));
    assert!(has_note(&four_lorentzians(1e-3, "smoothing=0"), NoteKind::NoiseAmplified));
}

#[test]
fn peaks_are_read_and_overlapping_lines_are_fitted() {
    let peak = strongest(&lines(gaussian, 13.6, &[0.07], 0.0, ""));
    [(peak.position, 1000.07), (peak.height, 0.5), (peak.fwhm, 13.6), (peak.area, 0.5 * 13.6 * 1.064_467)]
        .into_iter()
        .for_each(|(found, true_value)| assert_near(found, true_value, 2e-3));
    assert!(peaks(&lines(gaussian, 1.0, &[], 1.0, ""), 0.0).peaks.is_empty());
    // In the second case the weaker line is only a shoulder.
    for (apart, shape) in [(14.0, Shape::Lorentzian), (6.0, Shape::Lorentzian), (14.0, Shape::Voigt)] {
        let found = fitted(&lines(lorentzian, 10.0, &[0.0, apart], 1e-3, ""), shape);
        assert_eq!(found.len(), 2, "{found:?}");
        for (line, (centre, height)) in found.iter().zip([(1000.0, 0.5), (1000.0 + apart, 1.0)]) {
            [(line.position, centre), (10.0 * line.height, 10.0 * height), (line.fwhm, 10.0)]
                .into_iter()
                .for_each(|(found, true_value)| assert_near(found, true_value, 0.06));
        }
    }
}

#[test]
fn lines_too_fine_for_the_slit_are_not_smoothed_away_as_noise() {
    let band = |x: f64| {
        continuum(x)
            * (0..40)
                .map(|i| 1.0 - 0.5 * lorentzian(x, 1400.0 + 9.0 * f64::from(i) + f64::from(i * i % 7), 1.5))
                .product::<f64>()
    };
    let scan = Bench { band, ..Default::default() }.scan(4096, 4096);
    let result =
        transformed(scan.iter().zip(noise(1, 8193)).map(|(y, noise)| y + 0.01 * noise).collect(), "slit=triangle:2");
    assert!(result.slit_removed.unwrap().noise_gain > 1.05, "{:?}", result.slit_removed);
}

#[test]
fn lines_without_a_burst_are_neither_doubled_nor_swapped() {
    for per_fringe in [1.0, 2.0] {
        let wave =
            |x: f64, i: i32| (std::f64::consts::TAU * x * f64::from(i) / (SAMPLES_PER_CM * per_fringe) + x).cos();
        let samples = (0..8192).map(|i| wave(1000.0, i) + 0.4 * wave(3000.0, i)).collect();
        let result = transformed(samples, &format!("step={}cm", 1.0 / (SAMPLES_PER_CM * per_fringe)));
        let peaks = peaks(&result, 0.1).peaks;
        assert_eq!(peaks.iter().map(|peak| peak.position.round()).collect::<Vec<_>>(), [1000.0, 3000.0]);
        assert_near(peaks[1].height / peaks[0].height, 0.4, 0.005);
        assert_eq!(result.notes[0].kind(), NoteKind::NoBurst);
    }
}
