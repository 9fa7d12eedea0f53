//! Spectra that are no list of bands at all still give tables that make sense.

use rayon::prelude::*;

use crate::analysis::{LineStarts, bands_between, fit, peaks, peaks_to_label};
use crate::dsp::bands::fit::Shape;
use crate::dsp::chance::Chance;
use crate::dsp::testing::{gaussian, lorentzian, seeds};
use crate::model::{Axis, Quantity};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::processed;

/// Does one random thing to a random stretch of `values`.
fn disturb(values: &mut [f64], chance: &mut Chance) {
    let len = values.len() as f64;
    let centre = chance.within(0.0..len);
    let width = chance.magnitude(0.5..len);
    let size = chance.sign() * chance.magnitude(1e-4..2.0);
    let period = chance.magnitude(2.0..60.0);
    let kind = chance.index(0..12);
    let mut walk = 0.0;
    for (x, value) in (0..).map(f64::from).zip(values) {
        let is_inside = (x - centre).abs() < width;
        walk += 0.1 * size * chance.gaussian();
        *value = match kind {
            0 | 1 => *value + size * gaussian(x, centre, width),
            2 | 3 => *value + size * lorentzian(x, centre, width),
            4 if is_inside => *value + size,
            5 if is_inside => *value + 0.1 * size * chance.gaussian(),
            6 if is_inside => *value + size * (x / period).sin().powi(8),
            7 if is_inside => *value * (1.0 - (x / period).sin().powi(2) * (x * x / len).sin().powi(4)),
            8 => *value + walk,
            9 => (*value / size).round() * size,
            10 if is_inside => 0.0,
            11 if is_inside && width < 0.2 * len => f64::NAN,
            _ => *value,
        };
    }
}

fn odd_spectrum(seed: u64) -> ProcessedSpectrum {
    let chance = &mut Chance::seeded(seed);
    let len = chance.magnitude(4.0..2000.0) as usize;
    let mut values = vec![chance.one_of(&[0.0, 0.5, 1.0]); len];
    for _ in 0..chance.index(1..25) {
        disturb(&mut values, chance);
    }
    values[len / 2] = if values[len / 2].is_nan() { 0.5 } else { values[len / 2] };
    let quantity = chance.one_of(&[Quantity::Transmittance, Quantity::Absorbance, Quantity::SingleBeam]);
    let middle = format!("range={}:{}", 1000 + len / 4, 1000 + len);
    let settings = chance.one_of(&["", "", "unit=um", &middle]);
    processed(Axis::stepped(1000.0, 1.0, len), values, quantity, settings)
}

#[test]
fn every_row_has_a_place_on_the_axis_and_a_width_and_an_area_above_zero() {
    seeds(300, 30_000).into_par_iter().for_each(|seed| {
        let result = odd_spectrum(seed);
        let axis = &result.spectrum.axis;
        for peak in peaks(&result, 0.0).peaks.into_iter().chain(peaks_to_label(&result).peaks) {
            assert!(peak.position > 0.999_999 * axis.first() && peak.position < 1.000_001 * axis.last(), "seed {seed}");
            assert!(peak.in_columns().iter().all(|figure| figure.is_finite()), "seed {seed}: {peak:?}");
            assert!(peak.fwhm > 0.0 && peak.area > 0.0, "seed {seed}: {peak:?}");
        }
    });
}

#[test]
fn fits_and_bands_between_limits_give_numbers_or_an_error() {
    seeds(40, 4000).into_par_iter().for_each(|seed| {
        let result = odd_spectrum(seed);
        let axis = &result.spectrum.axis;
        let band = format!("{}:{}", axis.at(axis.len() / 3), axis.last()).parse().unwrap();
        let starts = LineStarts::Peaks { threshold: 0.02, at_most: Some(3) };
        for table in [bands_between(&result, &[band]), fit(&result, Shape::Lorentzian, starts)].into_iter().flatten() {
            for peak in table.peaks {
                assert!(peak.in_columns().iter().all(|figure| figure.is_finite()), "seed {seed}: {peak:?}");
            }
        }
    });
}
