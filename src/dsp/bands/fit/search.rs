//! Fitting the lines that were seen, and searching what is left over for lines that make no maximum of their own.

use super::model::{LinesOnBaseline, Scale};
use super::shape::Shape;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::stretch::Stretch;
use crate::dsp::numerics::least_squares::{Solution, solve};
use crate::dsp::numerics::statistics::index_of_min;
use crate::dsp::spectrum::noise::noise_from_fourth_differences;

/// The noise is taken to be at least this share of the highest line, so that noiseless data can be fitted well enough.
const MIN_NOISE: f64 = 2e-5;
/// Hidden lines are looked for if the fit misses by more than so many times the noise.
const POOR_FIT: f64 = 2.0;
/// They are believed if it then misses by at most so many times the noise.
const GOOD_FIT: f64 = 1.35;
/// They are not looked for among more lines than this.
const MAX_LINES_TO_SEARCH: usize = 6;
/// How many are looked for in one group.
const MAX_HIDDEN_LINES: usize = 3;
/// A hidden line starts at so many times the shortfall, since its neighbours have taken up most of it.
const HIDDEN_HEIGHT: f64 = 3.0;
/// It starts at this share of the typical width.
const HIDDEN_WIDTH: f64 = 0.7;
/// Two lines are distinct if they are this share of the sum of their widths apart.
const MIN_SEPARATION: f64 = 0.1;
/// A line must have this share of the highest one's height.
const MIN_HEIGHT: f64 = 0.02;

/// What to do about lines that make no maximum of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HiddenLines {
    Search,
    Ignore,
}

/// The result of a fit.
#[derive(Debug, Default)]
pub struct LineFit {
    /// In order of position.
    pub lines: Vec<Peak>,
    /// The RMS of the residuals, as a multiple of the noise.
    pub misfit: f64,
}

/// Fits lines from `starts`. `None` if there are too few points, or the numbers are not finite.
pub fn fit_lines(
    stretch: Stretch,
    shape: Shape,
    starts: &[Peak],
    hidden_lines: HiddenLines,
    points_per_resolution: usize,
) -> Option<LineFit> {
    let baseline = stretch.y.iter().copied().fold(f64::INFINITY, f64::min);
    let mean_width = starts.iter().map(|peak| peak.fwhm).sum::<f64>() / starts.len() as f64;
    let greatest_height = starts.iter().map(|peak| peak.height - baseline).fold(1e-300, f64::max);
    let model = LinesOnBaseline::new(stretch, shape, Scale { width: mean_width, height: greatest_height });

    let mut guess = model.guess_baseline(baseline).to_vec();
    for peak in starts {
        guess.extend(model.guess_line(peak.position, peak.height - baseline, peak.fwhm));
    }
    let mut solution = solve(&model, guess)?;
    let noise = noise_from_fourth_differences(&solution.residuals, points_per_resolution).max(MIN_NOISE);

    let may_search = hidden_lines == HiddenLines::Search && starts.len() <= MAX_LINES_TO_SEARCH;
    if may_search && solution.scatter > POOR_FIT * noise {
        solution = with_hidden_lines(&model, &solution, GOOD_FIT * noise).unwrap_or(solution);
    }
    Some(LineFit { lines: model.peaks(&solution), misfit: solution.scatter / noise })
}

/// `solution` with lines added where it falls short, if a few distinct ones bring its scatter down to
/// `good_scatter`. A shape that is merely wrong gains none.
fn with_hidden_lines(model: &LinesOnBaseline, solution: &Solution, good_scatter: f64) -> Option<Solution> {
    let mut extended: Option<Solution> = None;
    for _ in 0..MAX_HIDDEN_LINES {
        let next = with_one_more_line(model, extended.as_ref().unwrap_or(solution))?;
        if next.scatter <= good_scatter {
            return are_distinct(&model.peaks(&next), model.scale).then_some(next);
        }
        extended = Some(next);
    }
    None
}

/// The fit with a line added where `solution` is farthest below the data.
fn with_one_more_line(model: &LinesOnBaseline, solution: &Solution) -> Option<Solution> {
    let worst = index_of_min(solution.residuals.iter().copied());
    let height = -HIDDEN_HEIGHT * solution.residuals[worst] * model.scale.height;
    let mut guess = solution.parameters.clone();
    guess.extend(model.guess_line(model.stretch.x[worst], height, HIDDEN_WIDTH * model.scale.width));
    solve(model, guess)
}

/// Whether the lines, which are in order, are all apart and none is negligible.
fn are_distinct(lines: &[Peak], scale: Scale) -> bool {
    let are_apart = |[line, next]: &[Peak; 2]| next.position - line.position > MIN_SEPARATION * (line.fwhm + next.fwhm);
    lines.array_windows().all(are_apart) && lines.iter().all(|line| line.height > MIN_HEIGHT * scale.height)
}
