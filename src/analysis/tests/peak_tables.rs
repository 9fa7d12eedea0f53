//! Peaks as they are read: their bases, their noise, and bands between the user's limits.

use std::f64::consts::TAU;

use crate::analysis::{PeakTable, USUAL_THRESHOLD, bands_between, peaks};
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::testing::{SAMPLES_PER_CM, continuum, gaussian, lorentzian, noise};
use crate::model::{Axis, Note, NoteKind, Quantity, Scan};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, beam, processed, run, transformed, value_at};

/// A Gaussian's area over its height times its FWHM.
const GAUSSIAN_AREA: f64 = 1.064_467;

/// A file of `truth` from 600 to 4000 cm⁻¹ in steps of 2, with noise of that RMS.
pub fn file_of(
    quantity: Quantity,
    truth: impl Fn(f64) -> f64,
    rms: f64,
    seed: u64,
    settings: &str,
) -> ProcessedSpectrum {
    let axis = Axis::stepped(600.0, 2.0, 1701);
    let values = axis.iter().zip(noise(seed, axis.len())).map(|(x, noise)| truth(x) + rms * noise).collect();
    processed(axis, values, quantity, settings)
}

fn table_of(truth: impl Fn(f64) -> f64, rms: f64, seed: u64) -> PeakTable {
    peaks(&file_of(Quantity::Absorbance, truth, rms, seed, ""), USUAL_THRESHOLD)
}

pub fn warnings(table: &PeakTable) -> Vec<NoteKind> {
    table.notes.iter().filter(|note| note.is_warning()).map(Note::kind).collect()
}

#[test]
fn a_gaussians_area_is_within_three_percent_on_any_offset_slope_or_gentle_curve() {
    let baselines: [fn(f64) -> f64; 6] = [
        |_| 0.005,
        |_| -0.3,
        |x| 3e-4 * x,
        |x| 0.2 * ((x - 2300.0) / 1700.0).powi(2),
        |x| 0.4 - 0.3 * ((x - 2000.0) / 1700.0).powi(2),
        |x| 0.05 * (x / 500.0).sin(),
    ];
    for (seed, baseline) in (0..).zip(baselines) {
        for (position, fwhm) in [(1203.0, 6.0), (2000.0, 15.0), (2650.0, 100.0)] {
            let table = table_of(|x| baseline(x) + 0.3 * gaussian(x, position, fwhm), 1e-3, seed);
            let peak = table.peaks.iter().max_by(|one, other| one.prominence.total_cmp(&other.prominence)).unwrap();
            assert_near(peak.area / (GAUSSIAN_AREA * 0.3 * fwhm), 1.0, 0.03);
            assert_near(peak.fwhm / fwhm, 1.0, 0.03);
            assert_near(peak.details.base, baseline(position), 0.003);
            assert_near(peak.details.limits.width(), 5.0 * fwhm, 0.2 * fwhm + 2.0);
            assert_eq!(warnings(&table), []);
        }
    }
}

#[test]
fn a_lorentzian_keeps_its_width_and_87_percent_of_its_area() {
    let peak = table_of(|x| 0.2 + 0.5 * lorentzian(x, 1700.0, 40.0), 1e-4, 1).peaks[0];
    assert_near(peak.fwhm, 40.0, 0.2);
    assert_near(peak.area / (TAU / 4.0 * 0.5 * 40.0), 0.874, 0.01);
}

#[test]
fn overlapping_bands_share_by_their_shapes() {
    let table = table_of(|x| 0.1 + 0.5 * gaussian(x, 1700.0, 30.0) + 0.1 * gaussian(x, 1748.0, 30.0), 3e-4, 1);
    assert_eq!(table.peaks.len(), 2);
    for (peak, height) in table.peaks.iter().zip([0.5, 0.1]) {
        assert_near(peak.area / (GAUSSIAN_AREA * height * 30.0), 1.0, 0.02);
    }
}

#[test]
fn a_narrow_band_stands_on_a_broad_one_whose_area_leaves_it_out() {
    for narrow in [3300.0, 3150.0] {
        let table = table_of(|x| 0.5 * gaussian(x, 3300.0, 300.0) + 0.15 * gaussian(x, narrow, 10.0), 3e-4, 1);
        let mut areas: Vec<f64> = table.peaks.iter().map(|peak| peak.area / GAUSSIAN_AREA).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas.len(), 2, "{table:?}");
        assert_near(areas[0], 1.5, 0.05);
        assert_near(areas[1], 150.0, 3.0);
    }
}

#[test]
fn a_band_with_a_shoulder_is_said_to_have_a_straight_base() {
    let table = table_of(|x| gaussian(x, 1700.0, 40.0) + 0.3 * gaussian(x, 1736.0, 40.0), 1e-4, 1);
    assert_eq!(Vec::from_iter(table.notes.iter().map(Note::kind)), [NoteKind::StraightBase]);
    assert_near(table.peaks[0].area / (GAUSSIAN_AREA * 1.3 * 40.0), 1.0, 0.01);
}

#[test]
fn fifty_lines_of_two_points_each_are_not_taken_for_noise() {
    let line = |i: u32, x: f64| {
        (0.1 + f64::from(i * i % 11) / 20.0) * gaussian(x, 1300.0 + 14.0 * f64::from(i) + f64::from(i % 3), 4.0)
    };
    for range in ["all", "1293:1995"] {
        let settings = format!("range={range}");
        let result = file_of(Quantity::Absorbance, |x| (0..50).map(|i| line(i, x)).sum(), 1e-4, 1, &settings);
        assert_eq!(peaks(&result, USUAL_THRESHOLD).peaks.len(), 50);
    }
}

#[test]
fn the_noise_of_counted_photons_does_not_split_the_top_of_a_line() {
    let axis = Axis::stepped(1400.0, 1.0, 600);
    for seed in 0..40 {
        let counts = axis.iter().map(|x| 20.0 + 2000.0 * gaussian(x, 1700.0, 20.0));
        let noisy = counts.zip(noise(seed, axis.len())).map(|(count, noise)| (count + count.sqrt() * noise).round());
        let table = peaks(&processed(axis.clone(), noisy.collect(), Quantity::SingleBeam, ""), USUAL_THRESHOLD);
        assert_eq!(table.peaks.len(), 1, "seed {seed}");
        assert_near(table.peaks[0].area / (GAUSSIAN_AREA * 2000.0 * 20.0), 1.0, 0.03);
    }
}

#[test]
fn an_opaque_band_is_one_row_and_is_said_to_be_saturated() {
    for (seed, stray_light) in [(1, 0.0), (2, 0.0), (3, -1e-3), (4, 1e-2)] {
        let light =
            |x: f64| stray_light + 10f64.powf(-6.0 * gaussian(x, 1720.0, 40.0) - 0.3 * gaussian(x, 2920.0, 30.0));
        for quantity in ["absorbance", "transmittance"] {
            let result = file_of(Quantity::Transmittance, light, 1e-3, seed, &format!("quantity={quantity}"));
            let table = peaks(&result, USUAL_THRESHOLD);
            assert_eq!(Vec::from_iter(table.peaks.iter().map(|peak| peak.details.is_saturated)), [true, false]);
            assert_near(table.peaks[0].position, 1720.0, 1.0);
            assert_eq!(warnings(&table), [NoteKind::Saturated]);
        }
    }
}

#[test]
fn a_band_that_the_range_cuts_gets_a_warning() {
    let result = file_of(Quantity::Absorbance, |x| gaussian(x, 1720.0, 20.0), 1e-3, 1, "range=1600:1732");
    assert_eq!(warnings(&peaks(&result, USUAL_THRESHOLD)), [NoteKind::BandCut]);
}

#[test]
fn zeros_at_the_ends_are_no_data_for_a_baseline_and_stay_in_a_plain_copy() {
    let padded = |x: f64| if (640.0..3999.0).contains(&x) { 0.2 + 0.8 * gaussian(x, 1720.0, 20.0) } else { 0.0 };
    let levelled = file_of(Quantity::Absorbance, padded, 0.0, 1, "baseline=rubber-band");
    assert_near(value_at(&levelled, 2300.0), 0.0, 1e-9);
    assert_near(value_at(&levelled, 1720.0), 0.8, 1e-9);
    let plain = file_of(Quantity::Absorbance, padded, 0.0, 1, "");
    assert_eq!(value_at(&plain, 600.0), 0.0);
    assert_near(peaks(&plain, USUAL_THRESHOLD).peaks[0].area, GAUSSIAN_AREA * 16.0, 0.01);
}

#[test]
fn the_side_lobes_of_a_laser_line_are_not_listed() {
    let samples = Vec::from_iter((0..8193).map(|i| (TAU * 2000.3 * f64::from(i - 4096) / SAMPLES_PER_CM).cos()));
    for window in ["boxcar", "triangular", "norton-beer-weak", "norton-beer-medium"] {
        let result = transformed(samples.clone(), &format!("apodization={window} zero-fill=4 zpd=4096 phase=none"));
        assert_eq!(peaks(&result, USUAL_THRESHOLD).peaks.len(), 1, "{window}");
    }
}

#[test]
fn side_lobes_that_are_listed_get_a_warning() {
    let scan_of = |light: &dyn Fn(f64) -> f64| {
        let bin = |k: u32| Complex::from(light(f64::from(k) * SAMPLES_PER_CM / 131_072.0));
        let mut period = fft::inverse((0..=65_536).map(bin).collect());
        period.rotate_right(4096);
        vec![Scan::new(period[..8193].to_vec())]
    };
    let mut warned = 0;
    for window in ["boxcar", "norton-beer-weak", "legendre", "norton-beer-strong"] {
        for position in [1700.0, 1900.3, 2100.7] {
            let settings = format!("apodization={window} range=1000:3000");
            let sample = scan_of(&|x| continuum(x) * 10f64.powf(-0.8 * lorentzian(x, position, 1.0)));
            let result = run(beam(sample, &settings), Some(beam(scan_of(&continuum), &settings)), &settings).unwrap();
            let table = peaks(&result, USUAL_THRESHOLD);
            let is_warned = warnings(&table).contains(&NoteKind::SideLobes);
            assert_eq!(is_warned, table.peaks.len() > 1, "{window} {position}");
            warned += usize::from(is_warned);
        }
    }
    assert!(warned > 0);
}

#[test]
fn bands_that_point_down_are_told_of() {
    let swapped = |x: f64| -0.5 * gaussian(x, 1720.0, 20.0) - 0.3 * gaussian(x, 2900.0, 30.0);
    assert!(warnings(&table_of(swapped, 1e-4, 1)).contains(&NoteKind::BandsInverted));
    let difference = |x: f64| swapped(x) + 0.2 * gaussian(x, 1650.0, 20.0);
    assert!(!warnings(&table_of(difference, 1e-4, 1)).contains(&NoteKind::BandsInverted));

    let table = peaks(&file_of(Quantity::SingleBeam, |x| 1.0 + swapped(x), 1e-4, 1, ""), USUAL_THRESHOLD);
    assert!(table.notes.iter().any(|note| note.kind() == NoteKind::BandsInverted && !note.is_warning()));
}

#[test]
fn a_band_between_limits_is_measured_above_the_line_that_joins_them() {
    let truth = |x: f64| 1e-4 * x + 0.5 * gaussian(x, 1720.0, 20.0) - 0.2 * gaussian(x, 2900.0, 30.0);
    let result = file_of(Quantity::Absorbance, truth, 0.0, 1, "");
    let between =
        |limits: &[&str]| bands_between(&result, &Vec::from_iter(limits.iter().map(|text| text.parse().unwrap())));
    let table = between(&["2801:3003", "1661:1777"]).unwrap();
    for (peak, [position, height, fwhm]) in table.peaks.iter().zip([[2900.0, -0.2, 30.0], [1720.0, 0.5, 20.0]]) {
        assert_near(peak.position, position, 0.01);
        assert_near(peak.height, height, 1e-4);
        assert_near(peak.fwhm, fwhm, 0.05);
        assert_near(peak.area, GAUSSIAN_AREA * height * fwhm, 1e-3);
        assert_near(peak.details.base, 1e-4 * position, 1e-5);
    }
    assert!(between(&["100:900"]).unwrap_err().to_string().contains("reaches beyond the data"));
}

#[test]
fn a_single_beams_areas_are_powers_in_every_unit_and_density() {
    let light = |x: f64| gaussian(x, 1500.0, 40.0) + gaussian(x, 3000.0, 40.0);
    for settings in ["", "unit=nm", "unit=um density=axis", "unit=thz"] {
        let table = peaks(&file_of(Quantity::SingleBeam, light, 0.0, 1, settings), USUAL_THRESHOLD);
        assert_eq!(table.peaks.len(), 2);
        table.peaks.iter().for_each(|peak| assert_near(peak.area, GAUSSIAN_AREA * 40.0, 0.05));
    }
    // At 1500 cm⁻¹, one µm covers 225 cm⁻¹.
    let per_micrometre = file_of(Quantity::SingleBeam, light, 0.0, 1, "unit=um density=axis");
    assert_near(value_at(&per_micrometre, 1e4 / 1500.0), 225.0, 1e-6);
}
