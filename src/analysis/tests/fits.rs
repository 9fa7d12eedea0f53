//! Fits: what they model, what they add, and their errors.

use std::sync::Arc;

use rayon::prelude::*;

use super::peak_tables::{file_of, warnings};
use crate::analysis::{LineStarts, PeakTable, USUAL_THRESHOLD, fit};
use crate::dsp::bands::fit::Shape;
use crate::dsp::fourier::window::Window;
use crate::dsp::spectrum::lower_resolution::lowered;
use crate::dsp::testing::{Bench, continuum, gaussian, lorentzian, noise, rms};
use crate::model::{Axis, NoteKind, Quantity, Scan};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, beam, processed, run};

const FOUND: LineStarts = LineStarts::Peaks { threshold: USUAL_THRESHOLD, at_most: None };

fn lorentzians(result: &ProcessedSpectrum) -> PeakTable {
    fit(result, Shape::Lorentzian, FOUND).unwrap()
}

/// A line of 4 cm⁻¹ at a resolution of 3.5.
fn narrow_line(seed: u64, settings: &str) -> ProcessedSpectrum {
    let measured = |band: fn(f64) -> f64, seed: u64| {
        let clean = Bench { band, ..Bench::default() }.scan(4096, 4096);
        let noisy = clean.iter().zip(noise(seed, 8193)).map(|(signal, noise)| signal + 0.2 * noise);
        beam(vec![Scan::new(noisy.collect())], "")
    };
    let sample = measured(|x| continuum(x) * 10f64.powf(-0.3 * lorentzian(x, 1700.0, 4.0)), 2 * seed);
    run(sample, Some(measured(continuum, 2 * seed + 1)), &format!("range=1500:1900 {settings}")).unwrap()
}

#[test]
fn a_line_is_fitted_in_absorbance_whichever_quantity_and_unit_is_shown() {
    let light = |x: f64| 0.9 * 10f64.powf(-lorentzian(x, 1700.0, 20.0));
    for (settings, fwhm) in [("", 20.0), ("quantity=absorbance", 20.0), ("unit=nm", 20.0 * 1e7 / 1700f64.powi(2))] {
        let table = lorentzians(&file_of(Quantity::Transmittance, light, 1e-3, 1, settings));
        let [line] = table.peaks[..] else { panic!("{table:?}") };
        assert_near(line.fwhm / fwhm, 1.0, 0.005);
        assert_near(line.height, 1.0, 0.01);
        assert_eq!(warnings(&table), []);
    }
}

#[test]
fn the_window_is_in_the_model() {
    for window in ["norton-beer-medium", "boxcar", "blackman-harris-3 zero-fill=4"] {
        let table = lorentzians(&narrow_line(1, &format!("apodization={window}")));
        assert_near(table.peaks[0].fwhm, 4.0, 0.15);
        assert_eq!(warnings(&table), []);
    }
}

#[test]
fn a_file_whose_instrument_function_widens_a_line_gets_a_warning() {
    let spectrum = narrow_line(1, "range=1000:3400").spectrum;
    let file = processed(spectrum.axis.clone(), spectrum.values().to_vec(), Quantity::Absorbance, "");
    assert!(warnings(&lorentzians(&file)).contains(&NoteKind::Unresolved));
}

#[test]
fn a_shoulder_is_added_or_else_told_of_and_a_wrong_shape_gains_none() {
    let truth = |x: f64| 0.5 * lorentzian(x, 1700.0, 20.0) + 0.2 * lorentzian(x, 1714.0, 20.0);
    let result = file_of(Quantity::Absorbance, truth, 0.005, 1, "");
    let table = lorentzians(&result);
    assert_eq!(table.peaks.len(), 2);
    table.peaks.iter().zip([1700.0, 1714.0]).for_each(|(line, position)| assert_near(line.position, position, 1.0));
    let one_line = fit(&result, Shape::Lorentzian, LineStarts::Positions(&[1700.0])).unwrap();
    assert_eq!((one_line.peaks.len(), warnings(&one_line)), (1, vec![NoteKind::PoorFit]));

    let wrong_shape = lorentzians(&file_of(Quantity::Absorbance, |x| gaussian(x, 1700.0, 20.0), 0.005, 1, ""));
    assert_eq!((wrong_shape.peaks.len(), warnings(&wrong_shape)), (1, vec![NoteKind::PoorFit]));
}

fn assert_errors_are_the_scatter(measure: impl Fn(u64) -> ProcessedSpectrum + Sync) {
    let strongest = |seed: u64| lorentzians(&measure(seed)).peaks.into_iter().max_by(|a, b| a.area.total_cmp(&b.area));
    let lines: Vec<_> = (0..200).into_par_iter().map(|seed| strongest(seed).unwrap()).collect();
    for column in 0..4 {
        let mean = lines.iter().map(|line| line.in_columns()[column]).sum::<f64>() / lines.len() as f64;
        let scatter = rms(lines.iter().map(|line| line.in_columns()[column] - mean));
        let stated = rms(lines.iter().map(|line| line.errors.unwrap().in_columns()[column]));
        println!("stated over scatter: {:.2}", stated / scatter);
        assert_near(stated / scatter, 1.0, 0.3);
    }
}

#[test]
fn the_errors_of_a_fit_to_interferograms_are_the_scatter_of_200_repeats() {
    assert_errors_are_the_scatter(|seed| narrow_line(seed, ""));
}

#[test]
fn the_errors_of_a_fit_to_a_file_are_the_scatter_of_200_repeats() {
    let line = |x: f64| lorentzian(x, 1700.0, 25.0);
    assert_errors_are_the_scatter(|seed| file_of(Quantity::Absorbance, line, 3e-3, seed, ""));
    assert_errors_are_the_scatter(|seed| file_of(Quantity::Transmittance, |x| 10f64.powf(-line(x)), 3e-3, seed, ""));
    assert_errors_are_the_scatter(|seed| {
        let axis = Axis::stepped(1400.0, 0.5, 1200);
        let (zero_filled, _) = lowered(&noise(seed, 1400), &Arc::new(Window::HappGenzel.taper()), 0.125);
        let values = axis.iter().zip(&zero_filled[100..]).map(|(x, noise)| 0.3 * line(x) + 0.01 * noise).collect();
        processed(axis, values, Quantity::Absorbance, "")
    });
}
