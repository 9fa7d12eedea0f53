//! Removing a slit from awkward axes, measuring one, and what the deconvolutions see and report.

use super::deconvolution::behind_triangle;
use super::peak_tables::file_of;
use crate::analysis::{measure_slit, peaks};
use crate::dsp::chance::Chance;
use crate::dsp::testing::{gaussian, lorentzian, noise};
use crate::model::{Axis, Quantity};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, processed, value_at};

fn largest_error(result: &ProcessedSpectrum, truth: impl Fn(f64) -> f64) -> f64 {
    result.spectrum.points().map(|(x, y)| (y - truth(x)).abs()).fold(0.0, f64::max)
}

fn with_noise(axis: &Axis, truth: impl Fn(f64) -> f64, rms: f64, seed: u64) -> Vec<f64> {
    axis.iter().zip(noise(seed, axis.len())).map(|(x, noise)| truth(x) + rms * noise).collect()
}

#[test]
fn removing_a_slit_from_uneven_steps_does_not_explode() {
    let truth = |x: f64| gaussian(x, 1014.0, 1.5) + 0.5 * gaussian(x, 1040.0, 1.5) + 0.3 * gaussian(x, 1080.0, 6.0);
    for seed in 0..12 {
        let mut chance = Chance::seeded(seed);
        let step_after = |x: &f64| match seed % 2 {
            0 => Some(x + chance.within(0.02..0.18)),
            _ => Some(x + if (1005.0..1050.0).contains(x) { 0.05 } else { 0.5 }),
        };
        let axis = Axis::Listed(std::iter::successors(Some(950.0), step_after).take_while(|x| *x < 1150.0).collect());
        let seen = with_noise(&axis, |x| behind_triangle(truth, x, 2.0), 0.005, seed);
        assert_near(largest_error(&processed(axis, seen, Quantity::SingleBeam, "slit=triangle:2"), truth), 0.0, 0.2);
    }
}

#[test]
fn removing_a_slit_in_nanometres_from_a_wavenumber_axis_does_not_explode() {
    let truth = |nanometres: f64| lorentzian(nanometres, 950.0, 2.0) + lorentzian(nanometres, 1060.0, 2.0);
    let axis = Axis::stepped(9100.0, 0.2, 10_000);
    let seen = with_noise(&axis, |x| behind_triangle(truth, 1e7 / x, 2.0), 1e-4, 1);
    let result = processed(axis, seen, Quantity::SingleBeam, "slit=triangle:2nm unit=nm");
    assert_near(largest_error(&result, truth), 0.0, 0.1);
}

#[test]
fn a_measured_slit_leaves_out_a_neighbour_and_the_noise_of_its_wings() {
    let axis = Axis::stepped(560.0, 0.05, 800);
    // A trapezoid is none of the simple forms. Its variance is that of two boxes.
    let trapezoid = |offset: f64| (1.5 - offset.abs() / 0.25).clamp(0.0, 1.0);
    let true_variance = (0.5f64.powi(2) + 0.25f64.powi(2)) / 12.0;
    for seed in 0..8 {
        let lines = with_noise(&axis, |x| trapezoid(x - 579.07) + 0.9 * trapezoid(x - 576.96), 0.005, seed);
        let slit = measure_slit(&processed(axis.clone(), lines, Quantity::SingleBeam, ""), None).unwrap();
        let offset_of = |index: usize| slit.first_offset + slit.step * index as f64;
        let variance: f64 =
            slit.values.iter().enumerate().map(|(i, value)| value * slit.step * offset_of(i).powi(2)).sum();
        assert_near(slit.fwhm, 0.5, 0.01);
        assert_near(variance / true_variance, 1.0, 0.1);
    }
}

#[test]
fn a_slit_is_measured_on_a_strong_standard_in_either_quantity() {
    let axis = Axis::stepped(900.0, 0.25, 800);
    let light = with_noise(&axis, |x| behind_triangle(|x| 10f64.powf(-lorentzian(x, 1000.0, 8.4)), x, 6.359), 1e-3, 1);
    for settings in ["", "quantity=absorbance"] {
        let result = processed(axis.clone(), light.clone(), Quantity::Transmittance, settings);
        assert_near(measure_slit(&result, Some("8.4".parse().unwrap())).unwrap().fwhm, 6.359, 0.05);
    }
}

#[test]
fn a_deconvolution_sees_beyond_the_range_and_a_baseline_does_not() {
    let amide = |x: f64| {
        0.5 * lorentzian(x, 1630.0, 25.0) + 0.5 * lorentzian(x, 1656.0, 25.0) + 0.3 * lorentzian(x, 1680.0, 25.0)
    };
    let treated = |settings: &str| file_of(Quantity::Absorbance, amide, 1e-5, 1, settings);
    for treatment in ["self-deconvolve=fourier line-shape=lorentzian:25", "slit=triangle:10 regularization=0.01"] {
        let (whole, part) = (treated(treatment), treated(&format!("{treatment} range=1600:1700")));
        assert_eq!(part.spectrum.axis.len(), 51);
        assert_near(largest_error(&part, |x| value_at(&whole, x)), 0.0, 2e-3);
    }
    let levelled = treated("baseline=rubber-band slit=triangle:4 range=1600:1700");
    assert_eq!([1600.0, 1700.0].map(|end| value_at(&levelled, end)), [0.0, 0.0]);
}

#[test]
fn the_narrowing_that_is_reported_is_the_one_achieved() {
    // First the resolution limits it, and then a line that is wider than was said.
    for (true_width, settings) in [(20.0, "resolution=16"), (26.0, "")] {
        let measured = |more: &str| {
            file_of(
                Quantity::Absorbance,
                |x| 0.3 * lorentzian(x, 1700.0, true_width),
                0.0,
                1,
                &format!("{settings} {more}"),
            )
        };
        let narrowed = measured("self-deconvolve=fourier line-shape=lorentzian:20 narrowing=3");
        let [before, after] = [&measured(""), &narrowed].map(|result| peaks(result, 1.0).peaks[0].fwhm);
        assert!(before / after < 2.8);
        assert_near(narrowed.narrowing.unwrap().factor, before / after, 0.08 * before / after);
    }
}
