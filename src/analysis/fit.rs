//! Fitting lines to a spectrum as it was before any treatment, with the instrument function in the model instead.

use super::fit_points::FitPoints;
use super::noise::MeasuredLight;
use super::peaks::{PeakTable, USUAL_THRESHOLD, doubts_about_list, peaks_of};
use super::row::saturation_warning;
use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::fit::{FitProblem, HiddenLines, LineFit, Misfit, PLAIN_SHARING, Shape};
use crate::dsp::bands::peaks::{Factors, Peak};
use crate::model::text::rounded;
use crate::model::{Error, Interval, Note, NoteKind, Result, Unit};
use crate::pipeline::ProcessedSpectrum;

/// Lines are fitted over so many of their widths on each side, and together where those overlap.
const REACH: f64 = 5.0;
/// The most lines that are fitted together.
const MAX_GROUP: usize = 16;
const MAX_LINES: usize = 1000;
/// A line that is narrower than this share of the instrument function has a width that the data cannot tell.
const UNRESOLVED: f64 = 0.2;
/// Nor can they tell that of a line that is narrower than so many of their steps, if nothing blurs it.
const UNSAMPLED: f64 = 1.0;
/// The line that a window gives is about this share as wide as the run of points that share its noise.
const WIDTH_OVER_SHARING: f64 = 0.7;
/// Widening by that is told of if it is over this share of the width, and so many standard errors.
const NOTABLE_WIDENING: f64 = 0.012;
const NOTABLE_ERRORS: f64 = 2.0;

/// Where a fit starts from.
#[derive(Clone, Copy)]
pub enum LineStarts<'a> {
    /// The peaks that pass `threshold`, or the most prominent of those. Lines that make no maximum are added.
    Peaks { threshold: f64, at_most: Option<usize> },
    /// Exactly these positions.
    Positions(&'a [f64]),
}

pub fn fit(result: &ProcessedSpectrum, shape: Shape, starts: LineStarts) -> Result<PeakTable> {
    let mut table = PeakTable::default();
    let light = MeasuredLight::of(result);
    let Some(spectrum) = spectrum_for_starts(result, &light) else { return Ok(table) };
    let (starts, hidden_lines) = match starts {
        LineStarts::Peaks { threshold, at_most } => {
            let found = peaks_of(&spectrum, threshold).peaks;
            table.notes.extend(doubts_about_list(&light, &spectrum, &found));
            (most_prominent(found, at_most, &mut table.notes), HiddenLines::Add)
        }
        LineStarts::Positions(positions) => (starts_at(&spectrum, positions, result.spectrum.unit)?, HiddenLines::Tell),
    };
    if starts.len() > MAX_LINES {
        return Err(Error::Setting(format!(
            "{} lines are over the limit of {MAX_LINES} for a fit; narrow the range or raise the threshold",
            starts.len()
        )));
    }

    let shown = &result.spectrum;
    let mut fitter = Fitter { result, light: &light, shape, hidden_lines, table, doubts: Doubts::default() };
    let x = &spectrum.trace.x;
    let groups = groups(&starts);
    for (index, group) in groups.iter().enumerate() {
        let range = range_of_group(&groups, index);
        let range = Interval { low: range.low.max(x[0]), high: range.high.min(x[x.len() - 1]) };
        fitter.fit_group(group, range);
    }
    let Fitter { mut table, doubts, .. } = fitter;
    table.peaks.sort_by(|one, other| one.position.total_cmp(&other.position));
    table.notes.extend(doubts.notes(shown.unit));
    Ok(table)
}

/// Removing a slit leaves ripples that pass for lines, so starts are taken from before it, unless a self-deconvolution
/// was asked to part them. They are taken in absorbance, so that the quantity that is shown changes nothing.
fn spectrum_for_starts(result: &ProcessedSpectrum, light: &MeasuredLight) -> Option<UprightSpectrum> {
    let is_rippled = result.slit_removed.is_some() && result.narrowing.is_none();
    let spectrum =
        if is_rippled { UprightSpectrum::untreated(result, light) } else { UprightSpectrum::of(result, light) };
    spectrum.map(UprightSpectrum::for_fitting)
}

fn most_prominent(mut peaks: Vec<Peak>, at_most: Option<usize>, notes: &mut Vec<Note>) -> Vec<Peak> {
    if let Some(count) = at_most.filter(|count| peaks.len() > *count) {
        peaks.sort_by(|one, other| other.prominence.total_cmp(&one.prominence));
        peaks.truncate(count);
        peaks.sort_by(|one, other| one.position.total_cmp(&other.position));
        let text = format!("the {count} most prominent are fitted; `centerburst peaks` fits all");
        notes.push(Note::new(NoteKind::LineNotFitted, text));
    }
    peaks
}

/// Lines at `positions` in `unit`, a little narrower than the peaks that are nearest to them.
fn starts_at(spectrum: &UprightSpectrum, positions: &[f64], unit: Unit) -> Result<Vec<Peak>> {
    let found = peaks_of(spectrum, USUAL_THRESHOLD).peaks;
    let trace = &spectrum.trace;
    let mut starts = Vec::new();
    for &position in positions {
        let x = unit.convert(position, spectrum.unit);
        let has_light = (trace.x[0]..=trace.x[trace.last()]).contains(&x) && spectrum.has_light[trace.nearest(x)];
        let distance = |peak: &Peak| (peak.position - x).abs();
        let nearest = found.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        let Some(nearest) = nearest.filter(|_| has_light) else {
            return Err(Error::Setting(format!(
                "there is no band at {position} {}; check the position and its unit",
                unit.symbol()
            )));
        };
        starts.push(Peak { position: x, fwhm: 0.7 * nearest.fwhm, ..*nearest });
    }
    starts.sort_by(|one, other| one.position.total_cmp(&other.position));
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

/// The positions of the lines of which something must be said.
#[derive(Default)]
struct Doubts {
    added: Vec<f64>,
    saturated: Vec<f64>,
    unresolved: Vec<f64>,
    /// Lines of a file that are not much wider than its instrument function seems to be.
    blurred: Vec<f64>,
}

impl Doubts {
    fn notes(&self, unit: Unit) -> Vec<Note> {
        let mut notes = Vec::from_iter(saturation_warning(&self.saturated, unit));
        if !self.added.is_empty() {
            let text = format!("added as a shoulder that makes no maximum of its own: {}", bands_at(&self.added, unit));
            notes.push(Note::new(NoteKind::ShoulderAdded, text));
        }
        if !self.unresolved.is_empty() {
            let text = format!(
                "the resolution is too low for {}, so trust position and area but not height or width",
                bands_at(&self.unresolved, unit)
            );
            notes.push(Note::warning(NoteKind::Unresolved, text));
        }
        if !self.blurred.is_empty() {
            let text = format!(
                "the file's instrument function is not known, and widens {}; fit the interferogram, or name it with --slit",
                bands_at(&self.blurred, unit)
            );
            notes.push(Note::warning(NoteKind::Unresolved, text));
        }
        notes
    }
}

struct Fitter<'a> {
    result: &'a ProcessedSpectrum,
    light: &'a MeasuredLight,
    shape: Shape,
    hidden_lines: HiddenLines,
    table: PeakTable,
    doubts: Doubts,
}

impl Fitter<'_> {
    /// Adds the lines of one group to the table.
    fn fit_group(&mut self, group: &[Peak], range: Interval) {
        let shown = &self.result.spectrum;
        let points = FitPoints::within(self.light, range, self.light.spectrum.unit);
        let solve = |points: &FitPoints| {
            let stretch = points.stretch(span_of(group).middle());
            FitProblem { stretch, noise: points.noise(), shape: self.shape, hidden_lines: self.hidden_lines }
                .solve(group)
        };
        let LineFit { lines, added, misfit } = points.as_ref().and_then(solve).unwrap_or_default();
        let place = format!("near {} {}", rounded(self.shown_x(span_of(group).middle()), 5), shown.unit.symbol());
        if lines.is_empty() || !lines.iter().all(Peak::lies_within_its_limits) {
            let text = format!("a line {place} could not be fitted, and is left out");
            self.table.notes.push(Note::warning(NoteKind::LineNotFitted, text));
        } else if let Some(misfit) = misfit {
            self.table.notes.push(Note::warning(NoteKind::PoorFit, self.describe(misfit, &place)));
        }
        let Some(points) = points else { return };
        let added: Vec<f64> = added.into_iter().map(|x| self.shown_x(x)).collect();
        self.doubts.added.extend(added);
        for mut line in lines.into_iter().filter(Peak::lies_within_its_limits) {
            points.describe(&mut line);
            self.note_doubts(&line, &points);
            self.table.peaks.push(self.as_shown(line));
        }
    }

    fn note_doubts(&mut self, line: &Peak, points: &FitPoints) {
        let stretch = points.stretch(line.position);
        let instrument = stretch.instrument;
        let sharing = points.noise().shared.points;
        let least_width =
            if instrument.width() > 0.0 { UNRESOLVED * instrument.width() } else { UNSAMPLED * stretch.step() };
        let is_blurred_by_unknown = instrument.slit.is_none() && instrument.window.is_none() && sharing > PLAIN_SHARING;
        let position = self.shown_x(line.position);
        if line.details.is_saturated {
            self.doubts.saturated.push(position);
        } else if line.fwhm < least_width {
            self.doubts.unresolved.push(position);
        } else if is_blurred_by_unknown && is_widened(line, WIDTH_OVER_SHARING * sharing * stretch.step()) {
            self.doubts.blurred.push(position);
        }
    }

    fn shown_x(&self, x: f64) -> f64 {
        self.light.spectrum.unit.convert(x, self.result.spectrum.unit)
    }

    /// A line on the axis that is shown. A single beam's height is in the density that is shown, and its area a power.
    fn as_shown(&self, line: Peak) -> Peak {
        let (measured, shown) = (&self.light.spectrum, &self.result.spectrum);
        let stretch_to = |unit: Unit| measured.unit.stretch_at(line.position, unit);
        let (height, area) = match shown.quantity.is_ratio() {
            true => (1.0, stretch_to(shown.unit)),
            false => (stretch_to(measured.per_unit) / stretch_to(shown.per_unit), stretch_to(measured.per_unit)),
        };
        let limits = line.details.limits;
        let mut shown_line = line.scaled(Factors { x: stretch_to(shown.unit), height, area });
        shown_line.position = self.shown_x(line.position);
        shown_line.details.limits = Interval::between(self.shown_x(limits.low), self.shown_x(limits.high));
        shown_line
    }

    fn describe(&self, misfit: Misfit, place: &str) -> String {
        const CAUSES: &str = "the shape, the slit or the number of lines is not right";
        match misfit {
            Misfit::Shoulder { position } => format!(
                "the fit {place} leaves a shoulder at about {}, so {CAUSES}; name every line with --lines",
                rounded(self.shown_x(position), 5)
            ),
            Misfit::Shape => format!("voigt lines fit better {place}, so {CAUSES}; try --fit voigt"),
            Misfit::Unexplained { times_noise } => {
                format!("the fit {place} misses by {} times the noise; {CAUSES}", rounded(times_noise, 2))
            }
        }
    }
}

/// Whether an instrument function of about that width makes `line` notably wider than it is.
fn is_widened(line: &Peak, instrument_width: f64) -> bool {
    let widening = instrument_width.powi(2) / (2.0 * line.fwhm);
    widening > NOTABLE_WIDENING * line.fwhm && line.errors.is_some_and(|errors| widening > NOTABLE_ERRORS * errors.fwhm)
}
