//! Holding the peak table of one case against its truth.

use super::case::{Case, OPAQUE, Origin, TrueBand};
use crate::analysis::{PeakTable, USUAL_THRESHOLD, peaks};
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::width::fwhm_in_points;
use crate::model::{Axis, NoteKind, Quantity};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::processed;

/// A figure is right to within this share, and so many times what the noise does to a mean over the band's FWHM.
struct Tolerance {
    share: f64,
    times_noise: f64,
}

/// As a share of the FWHM.
const POSITION: Tolerance = Tolerance { share: 0.05, times_noise: 4.0 };
const WIDTH: Tolerance = Tolerance { share: 0.05, times_noise: 12.0 };
/// The base and the wings are uncertain over five times the FWHM.
const AREA: Tolerance = Tolerance { share: 0.05, times_noise: 25.0 };
/// A band must be found if it is this share of the highest, which leaves its prominence above the usual threshold.
const SURELY_LISTED: f64 = 0.1;
/// In cm⁻¹.
const WIDEST_LINE: f64 = 500.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Right,
    /// Wrong, with a warning.
    Warned,
    SilentlyWrong,
    Missed,
}

#[derive(Debug)]
pub struct Trial {
    pub case: Case,
    /// One for each band that is listed or should be.
    pub bands: Vec<(TrueBand, Class)>,
    pub false_peaks: Vec<Peak>,
    pub has_warning: bool,
    /// For interferograms, whether a file of the result gives as many peaks, at the same places.
    pub file_agrees: Option<bool>,
    pub table: PeakTable,
}

impl Trial {
    pub fn of(seed: u64) -> Self {
        let case = Case::draw(seed);
        let result = case.measured();
        let table = peaks(&result, USUAL_THRESHOLD);
        let has_warning = table.notes.iter().any(|note| note.is_warning());
        let highest = case.bands.iter().map(|band| band.height.min(5.0)).fold(0.0, f64::max);

        let mut false_peaks = table.peaks.clone();
        let mut bands = Vec::new();
        for band in &case.bands {
            let place = false_peaks.iter().position(|peak| (peak.position - band.position).abs() < 0.5 * band.fwhm);
            let class = match place.map(|place| false_peaks.remove(place)) {
                None if band.height < SURELY_LISTED * highest => continue,
                None => Class::Missed,
                Some(peak) if band.height == OPAQUE => {
                    let is_said = table.notes.iter().any(|note| note.kind() == NoteKind::Saturated);
                    if is_said && peak.details.is_saturated { Class::Warned } else { Class::SilentlyWrong }
                }
                Some(peak) if is_right(&peak, band, &case) => Class::Right,
                Some(_) if has_warning => Class::Warned,
                Some(_) => Class::SilentlyWrong,
            };
            bands.push((*band, class));
        }
        // The crest of a continuum is a true maximum of an emission spectrum.
        false_peaks.retain(|peak| case.origin != Origin::Emission || peak.fwhm < WIDEST_LINE);
        let file_agrees = (case.origin == Origin::Interferograms).then(|| own_file_agrees(&result, &table));
        Self { case, bands, false_peaks, has_warning, file_agrees, table }
    }

    pub fn count(&self, class: Class) -> usize {
        self.bands.iter().filter(|(_, own)| *own == class).count()
    }
}

fn is_right(peak: &Peak, band: &TrueBand, case: &Case) -> bool {
    const POINTS_EACH_SIDE: usize = 1000;
    let step = band.fwhm / 50.0;
    let axis = Axis::stepped(band.position - POINTS_EACH_SIDE as f64 * step, step, 2 * POINTS_EACH_SIDE + 1);
    case.added_by(band, &axis).iter().any(|added| {
        let fwhm = step * fwhm_in_points(added, POINTS_EACH_SIDE).unwrap();
        let within_limits = axis.between(band.position - 2.5 * fwhm, band.position + 2.5 * fwhm);
        let area = step * added[within_limits].iter().sum::<f64>();
        let noise = case.noise_at(band.position) / band.height * (case.noise_shared_over() / fwhm).sqrt();
        let is_within =
            |error: f64, tolerance: Tolerance| error.abs() <= tolerance.share + tolerance.times_noise * noise;
        is_within((peak.position - band.position) / fwhm, POSITION)
            && is_within(peak.fwhm / fwhm - 1.0, WIDTH)
            && is_within(peak.area / area - 1.0, AREA)
    })
}

fn own_file_agrees(result: &ProcessedSpectrum, table: &PeakTable) -> bool {
    let file = processed(result.spectrum.axis.clone(), result.spectrum.values().to_vec(), Quantity::Absorbance, "");
    let of_file = peaks(&file, USUAL_THRESHOLD).peaks;
    let are_alike = |(one, other): (&Peak, &Peak)| {
        (one.position - other.position).abs() < 0.01 * one.fwhm && (one.area / other.area - 1.0).abs() < 0.01
    };
    of_file.len() == table.peaks.len() && of_file.iter().zip(&table.peaks).all(are_alike)
}
