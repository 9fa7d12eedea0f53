//! Fitting lines to a spectrum as it was before any treatment, with the slit in the model instead.

use super::peaks::{peaks, upright};
use crate::dsp::bands::fit::{HiddenLines, LineFit, Shape, fit_lines};
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::stretch::Stretch;
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::fourier::line_shape::LineShape;
use crate::model::text::rounded;
use crate::model::{Error, Interval, Note, NoteKind, Quantity, Result, Spectrum};
use crate::pipeline::ProcessedSpectrum;

/// Lines are fitted over so many of their widths on each side, and together where those overlap.
const REACH: f64 = 5.0;
/// The most lines that are fitted together.
const MAX_GROUP: usize = 16;
const MAX_LINES: usize = 1000;
/// More points than this in a group are averaged down to it.
const MAX_POINTS: usize = 2000;
const MIN_POINTS: usize = 6;
/// A fit that misses by more than so many times the noise gets a warning.
const MAX_MISFIT: f64 = 3.0;

/// Where a fit starts from.
pub enum LineStarts<'a> {
    /// These peaks, in order. Lines that make no maximum of their own are looked for too.
    Peaks(Vec<Peak>),
    /// Exactly these positions, as wide as the peaks that pass `threshold` near them allow.
    Positions { positions: &'a [f64], threshold: f64 },
}

/// Fitted lines, and what is wrong with them.
#[derive(Debug, Clone, Default)]
pub struct Fit {
    pub lines: Vec<Peak>,
    pub notes: Vec<Note>,
}

/// Peaks to start a fit from. Removing a slit leaves ripples that pass for lines, so they are
/// taken from before it, unless a self-deconvolution was asked to part them.
pub fn peaks_to_fit(result: &ProcessedSpectrum, threshold: f64) -> Vec<Peak> {
    if result.slit_removed.is_some() && result.narrowing.is_none() {
        peaks(&result.untreated(), threshold)
    } else {
        peaks(&result.spectrum, threshold)
    }
}

pub fn fit(result: &ProcessedSpectrum, shape: Shape, starts: LineStarts) -> Result<Fit> {
    let hidden_lines = match starts {
        LineStarts::Peaks(_) => HiddenLines::Search,
        LineStarts::Positions { .. } => HiddenLines::Ignore,
    };
    let starts = match starts {
        LineStarts::Peaks(peaks) => peaks,
        LineStarts::Positions { positions, threshold } => starts_at(&result.spectrum, positions, threshold)?,
    };
    if starts.len() > MAX_LINES {
        return Err(Error::Setting(format!(
            "{} lines are over the limit of {MAX_LINES} for a fit; narrow the range or raise the threshold",
            starts.len()
        )));
    }
    let spectrum = result.untreated();
    let fitter = Fitter { values: upright(&spectrum), spectrum: &spectrum, shape, hidden_lines };
    let groups = groups(&starts);
    let mut fit = Fit::default();
    for (index, group) in groups.iter().enumerate() {
        fitter.fit_group(group, range_of_group(&groups, index), &mut fit);
    }
    Ok(fit)
}

fn starts_at(spectrum: &Spectrum, positions: &[f64], threshold: f64) -> Result<Vec<Peak>> {
    let axis = &spectrum.axis;
    let found = peaks(spectrum, threshold);
    let values = upright(spectrum);
    let mut starts = Vec::new();
    for &position in positions {
        let height = values[axis.nearest(position)];
        let has_value = height.is_finite() && (axis.first()..=axis.last()).contains(&position);
        let distance = |peak: &Peak| (peak.position - position).abs();
        let nearest = found.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(nearest) = nearest.filter(|_| has_value) else {
            return Err(Error::Setting(format!(
                "there is no band at {position} {}; check the position and its unit",
                spectrum.unit.symbol()
            )));
        };
        starts.push(Peak { position, height, fwhm: 0.7 * nearest.fwhm, ..*nearest });
    }
    starts.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(starts)
}

/// Runs of lines that overlap, with any that is too long parted at its widest gap.
fn groups(peaks: &[Peak]) -> Vec<&[Peak]> {
    if peaks.is_empty() {
        return Vec::new();
    }
    let gap_before = |i: usize| (peaks[i].position - peaks[i - 1].position) / (peaks[i].fwhm + peaks[i - 1].fwhm);
    match (1..peaks.len()).max_by(|a, b| gap_before(*a).total_cmp(&gap_before(*b))) {
        Some(widest) if peaks.len() > MAX_GROUP || gap_before(widest) > 2.0 * REACH => {
            [groups(&peaks[..widest]), groups(&peaks[widest..])].concat()
        }
        _ => vec![peaks],
    }
}

/// From the first line of a group to its last.
fn span_of(group: &[Peak]) -> Interval {
    Interval { low: group[0].position, high: group[group.len() - 1].position }
}

/// The part of the axis that a group is fitted on: out into its wings, and at most halfway to the next group.
fn range_of_group(groups: &[&[Peak]], index: usize) -> Interval {
    let lines = span_of(groups[index]);
    let widest = groups[index].iter().map(|peak| peak.fwhm).fold(0.0, f64::max);
    let wing = 1.6 * REACH * widest;
    let mut range = Interval { low: lines.low - wing, high: lines.high + wing };
    if let Some(before) = groups[..index].last() {
        range.low = range.low.max(span_of(before).high.midpoint(lines.low));
    }
    if let Some(after) = groups.get(index + 1) {
        range.high = range.high.min(span_of(after).low.midpoint(lines.high));
    }
    range
}

/// The points that one group is fitted to.
struct Points {
    x: Vec<f64>,
    y: Vec<f64>,
    /// How many points of the spectrum each is the mean of.
    pooled: usize,
}

impl Points {
    /// Whether a line that was fitted to these points can be believed.
    fn can_hold(&self, line: &Peak) -> bool {
        let range = Interval { low: self.x[0], high: self.x[self.x.len() - 1] };
        line.height > 0.0 && range.contains(line.position) && line.fwhm < range.width()
    }
}

struct Fitter<'a> {
    spectrum: &'a Spectrum,
    /// Its values, upright.
    values: Vec<f64>,
    shape: Shape,
    hidden_lines: HiddenLines,
}

impl Fitter<'_> {
    fn points_in(&self, range: Interval) -> Points {
        let axis = &self.spectrum.axis;
        let with_light: Vec<usize> =
            axis.between(range.low, range.high).filter(|index| self.values[*index].is_finite()).collect();
        let pooled = with_light.len().div_ceil(MAX_POINTS).max(1);
        let mut points = Points { x: Vec::new(), y: Vec::new(), pooled };
        for pool in with_light.chunks_exact(pooled) {
            points.x.push(pool.iter().map(|index| axis.at(*index)).sum::<f64>() / pooled as f64);
            points.y.push(pool.iter().map(|index| self.values[*index]).sum::<f64>() / pooled as f64);
        }
        points
    }

    /// How many neighbouring points share their noise, through zero filling and apodization.
    fn points_sharing_noise(&self, points: &Points) -> f64 {
        let Some(band) = NoiseBand::of(&self.spectrum.instrument_function) else { return 1.0 };
        let of_spectrum = 0.5 / band.limit / LineShape::of(band.taper).noise_factor.powi(2);
        (of_spectrum / points.pooled as f64).max(1.0)
    }

    fn solve(&self, group: &[Peak], points: &Points) -> Option<LineFit> {
        if points.x.len() < MIN_POINTS {
            return None;
        }
        let instrument = &self.spectrum.instrument_function;
        let stretch = Stretch {
            x: &points.x,
            y: &points.y,
            slit: instrument.slit.as_ref().map(|slit| slit.at(span_of(group).middle(), self.spectrum.unit, 1.0)),
            is_absorbance: self.spectrum.quantity == Quantity::Absorbance,
        };
        let points_per_resolution = instrument.points_per_resolution().div_ceil(points.pooled);
        fit_lines(stretch, self.shape, group, self.hidden_lines, points_per_resolution)
    }

    /// Adds the lines of one group to `fit`.
    fn fit_group(&self, group: &[Peak], range: Interval, fit: &mut Fit) {
        let points = self.points_in(range);
        let LineFit { lines, misfit } = self.solve(group, &points).unwrap_or_default();
        let place = format!("near {} {}", rounded(span_of(group).middle(), 5), self.spectrum.unit.symbol());
        if lines.is_empty() || !lines.iter().all(|line| points.can_hold(line)) {
            let text = format!("a line {place} could not be fitted, and is left out");
            fit.notes.push(Note::warning(NoteKind::LineNotFitted, text));
        } else if misfit > MAX_MISFIT {
            let text = format!(
                "the fit {place} misses by {} times the noise; the shape, the slit or the number of lines is not right",
                rounded(misfit, 2)
            );
            fit.notes.push(Note::warning(NoteKind::PoorFit, text));
        }
        // The errors were found as if every point had noise of its own.
        let error_factor = self.points_sharing_noise(&points).sqrt();
        for mut line in lines.into_iter().filter(|line| points.can_hold(line)) {
            line.errors = line.errors.map(|errors| errors.times(error_factor));
            fit.lines.push(line);
        }
    }
}
