//! Fitting the lines that were seen, and searching what is left over for a curve in the base, for lines that make no
//! maximum of their own, and for signs of another shape.

use std::f64::consts::LN_10;

use super::misfit::{Excursion, largest_excursion};
use super::model::{LinesOnBase, Scale};
use super::shape::Shape;
use super::weights::noise_factors;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::stretch::Stretch;
use crate::dsp::numerics::least_squares::{Solution, solve};
use crate::dsp::numerics::statistics::{index_of_min, mean, peak_to_peak};
use crate::dsp::spectrum::shared_noise::SharedNoise;

/// The noise is taken to be at least this share of the highest line, so that noiseless data can be fitted well enough.
const MIN_NOISE: f64 = 2e-5;
/// A misfit below this share of the highest line is not worth a word.
const NEGLIGIBLE_MISFIT: f64 = 3e-4;
/// The residuals' own scatter is the noise, up to so many times what their differences show.
const NOISE_MARGIN: f64 = 1.25;
/// Noise that so many points share is plainly not white.
pub const PLAIN_SHARING: f64 = 1.6;
/// A fit is poor if it misses by so many times the noise in RMS.
const POOR_SCATTER: f64 = 2.0;
/// It is also poor if a run of its residuals is so many standard deviations off.
const POOR_EXCURSION: f64 = 5.5;
/// A run that is so many off is worth a search.
const SUSPECT_EXCURSION: f64 = 2.5;
/// The base's degree is raised up to this, each time that χ² falls by so much.
const MAX_DEGREE: usize = 4;
const WORTH_A_DEGREE: f64 = 10.0;
/// Another line, or another shape, is called for if χ² falls by so much. Noise does that once in thousands of fits.
const WORTH_A_LINE: f64 = 22.0;
/// They are not looked for among more lines than this.
const MAX_LINES_TO_SEARCH: usize = 6;
/// How many are looked for in one group.
const MAX_HIDDEN_LINES: usize = 3;
/// A hidden line starts at so many times the shortfall, since its neighbours have taken up most of it.
const HIDDEN_HEIGHT: f64 = 3.0;
/// It starts at this share of the nearest line's width.
const HIDDEN_WIDTH: f64 = 0.7;
/// Two lines are distinct if they are this share of the sum of their widths apart.
const MIN_SEPARATION: f64 = 0.1;
/// A line must have this share of the highest one's height.
const MIN_HEIGHT: f64 = 0.02;

/// What to do about lines that make no maximum of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HiddenLines {
    Add,
    Tell,
}

/// What is known of the noise of a stretch.
#[derive(Clone, Copy)]
pub struct FitNoise<'a> {
    /// The RMS at each point.
    pub rms: &'a [f64],
    /// Whether that already says how it depends on the light.
    pub follows_light: bool,
    pub shared: SharedNoise,
}

/// What is wrong with a fit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Misfit {
    /// Another line at this position would account for what is left.
    Shoulder { position: f64 },
    /// Voigt lines would.
    Shape,
    /// What is left is so many times the noise.
    Unexplained { times_noise: f64 },
}

/// The result of a fit.
#[derive(Debug, Default)]
pub struct LineFit {
    /// In order of position.
    pub lines: Vec<Peak>,
    /// The positions of those that were added, since they make no maximum of their own.
    pub added: Vec<f64>,
    pub misfit: Option<Misfit>,
}

pub struct FitProblem<'a> {
    pub stretch: Stretch<'a>,
    pub noise: FitNoise<'a>,
    pub shape: Shape,
    pub hidden_lines: HiddenLines,
}

/// A model and its best parameters.
#[derive(Clone)]
struct Candidate<'a> {
    model: LinesOnBase<'a>,
    solution: Solution,
}

impl<'a> Candidate<'a> {
    fn fitted(model: LinesOnBase<'a>, start: Vec<f64>) -> Option<Self> {
        Some(Self { solution: solve(&model, start)?, model })
    }

    fn lines(&self) -> Vec<Peak> {
        self.model.peaks(&self.solution)
    }

    fn with_degree(&self, degree: usize) -> Option<Self> {
        let (base, lines) = self.solution.parameters.split_at(self.model.degree + 1);
        let mut start = base.to_vec();
        start.resize(degree + 1, 0.0);
        start.extend(lines);
        let mut model = self.model.clone();
        model.degree = degree;
        Self::fitted(model, start)
    }

    fn with_shape(&self, shape: Shape) -> Option<Self> {
        let mut model = self.model.clone();
        model.shape = shape;
        let mut start = self.solution.parameters[..=model.degree].to_vec();
        for line in self.lines() {
            start.extend(model.guess_line(line.position, line.height, line.fwhm));
        }
        Self::fitted(model, start)
    }

    /// The fit with a line added where the data are farthest above it, in absorbance or intensity.
    fn with_one_more_line(&self, shortfall: Excursion) -> Option<Self> {
        let Self { model, solution } = self;
        let position = model.stretch.x[shortfall.middle];
        let light = model.stretch.light[shortfall.middle];
        let slope = if model.stretch.is_transmittance { LN_10 * light.max(1e-2) } else { 1.0 };
        let height = HIDDEN_HEIGHT * shortfall.mean.abs() * model.noise[shortfall.middle] / slope;
        let lines = self.lines();
        let nearest = &lines[index_of_min(lines.iter().map(|line| (line.position - position).abs() / line.fwhm))];
        let mut start = solution.parameters.clone();
        start.extend(model.guess_line(position, height, HIDDEN_WIDTH * nearest.fwhm));
        Self::fitted(model.clone(), start)
    }

    fn sum_of_squares(&self) -> f64 {
        self.solution.residuals.iter().map(|residual| residual * residual).sum()
    }
}

impl<'a> FitProblem<'a> {
    /// Fits lines from `starts`. `None` if there are too few points, or the numbers are not finite.
    pub fn solve(mut self, starts: &[Peak]) -> Option<LineFit> {
        let first = self.first_fit(starts)?;
        // A short spectrum that is full of bands does not show how its noise is shared, but the residuals do.
        if self.noise.shared.points == 1.0 {
            let of_residuals = SharedNoise::of(&first.solution.residuals);
            let is_finer_than_lines = of_residuals.points * self.stretch.step() < first.model.scale.width / 2.0;
            if is_finer_than_lines && of_residuals.points > PLAIN_SHARING {
                self.noise.shared = of_residuals;
            }
        }
        let plain = self.with_best_degree(self.reweighted(first));
        let mut best = plain.clone();
        let mut misfit = self.unexplained(&plain);
        let is_suspect =
            self.excursion(&plain, |_| true).deviations > SUSPECT_EXCURSION * self.noise_of(&plain, NEGLIGIBLE_MISFIT);
        if is_suspect && starts.len() <= MAX_LINES_TO_SEARCH {
            let extended = self.with_hidden_lines(&plain);
            let voigt = (self.shape != Shape::Voigt).then(|| plain.with_shape(Shape::Voigt)).flatten();
            let voigt =
                voigt.filter(|voigt| self.gain(&plain, voigt) > WORTH_A_LINE && self.unexplained(voigt).is_none());
            match (extended, voigt) {
                (Some(extended), voigt)
                    if voigt.as_ref().is_none_or(|voigt| self.gain(voigt, &extended) > WORTH_A_DEGREE) =>
                {
                    let position = added_to(starts, &extended.lines())[0];
                    misfit = Some(Misfit::Shoulder { position });
                    if self.hidden_lines == HiddenLines::Add && are_distinct(&extended) {
                        best = extended;
                        misfit = None;
                    }
                }
                (_, Some(_)) => misfit = Some(Misfit::Shape),
                _ => {}
            }
        }
        let Candidate { model, solution } = best;
        let mut lines = model.peaks(&solution.for_shared_noise(self.noise.shared.points));
        let added = added_to(starts, &lines);
        lines.sort_by(|one, other| one.position.total_cmp(&other.position));
        Some(LineFit { lines, added, misfit })
    }

    fn first_fit(&self, starts: &[Peak]) -> Option<Candidate<'a>> {
        let stretch = self.stretch;
        let lowest = (0..stretch.x.len()).map(|index| stretch.upright_at(index)).fold(f64::INFINITY, f64::min);
        let height_of = |peak: &Peak| {
            stretch.upright_at(index_of_min(stretch.x.iter().map(|x| (x - peak.position).abs()))) - lowest
        };
        let widths: Vec<f64> = starts.iter().map(|peak| peak.fwhm).collect();
        let scale = Scale { width: mean(&widths), height: starts.iter().map(height_of).fold(1e-300, f64::max) };
        let narrowest = widths.iter().copied().fold(f64::INFINITY, f64::min);
        let least_noise = MIN_NOISE * self.depth();
        let follows_light = self.noise.follows_light;
        let noise =
            self.noise.rms.iter().map(|rms| if follows_light && *rms > 0.0 { *rms } else { rms.max(least_noise) });
        let model = LinesOnBase::new(stretch, noise.collect(), self.shape, scale, narrowest);

        let mut start = model.guess_base(lowest);
        for peak in starts {
            start.extend(model.guess_line(peak.position, height_of(peak), peak.fwhm));
        }
        Candidate::fitted(model, start)
    }

    /// From the most light in the stretch to the least.
    fn depth(&self) -> f64 {
        peak_to_peak(self.stretch.light.iter().copied())
    }

    /// `first` fitted again, with the noise that its residuals show within the lines.
    fn reweighted(&self, first: Candidate<'a>) -> Candidate<'a> {
        let is_noiseless = self.noise_of(&first, 0.0) < self.noise_of(&first, MIN_NOISE);
        if self.noise.follows_light || is_noiseless {
            return first;
        }
        let Candidate { model, solution } = &first;
        let light = model.light(&solution.parameters);
        let lag = self.noise.shared.measuring_lag;
        let factors = noise_factors(&light, self.stretch.is_transmittance, &solution.residuals, lag);
        let mut model = model.clone();
        model.noise = model.noise.iter().zip(factors).map(|(noise, factor)| noise * factor).collect();
        Candidate::fitted(model, solution.parameters.clone()).unwrap_or(first)
    }

    /// The RMS noise of the residuals, but at least `least_share` of the highest line.
    fn noise_of(&self, candidate: &Candidate, least_share: f64) -> f64 {
        let Solution { residuals, scatter, .. } = &candidate.solution;
        let from_differences = self.noise.shared.level(residuals, 0..residuals.len());
        scatter.min(NOISE_MARGIN * from_differences).max(least_share * self.depth() / mean(&candidate.model.noise))
    }

    /// By how much χ² falls from `before` to `after`.
    fn gain(&self, before: &Candidate, after: &Candidate) -> f64 {
        // Where the fit is poor even after, a gain must stand out from that misfit too.
        let noise = self.noise_of(after, MIN_NOISE).max(after.solution.scatter);
        (before.sum_of_squares() - after.sum_of_squares()) / (noise * noise * self.noise.shared.points)
    }

    /// The fit with the plainest base that the data allow.
    fn with_best_degree(&self, given: Candidate<'a>) -> Candidate<'a> {
        let mut best = given.clone();
        for degree in (1..=MAX_DEGREE).filter(|degree| *degree != given.model.degree) {
            let Some(other) = given.with_degree(degree) else { continue };
            let price = WORTH_A_DEGREE * (degree as f64 - best.model.degree as f64);
            if self.gain(&best, &other) > price {
                best = other;
            }
        }
        best
    }

    fn excursion(&self, candidate: &Candidate, counts: impl Fn(f64) -> bool) -> Excursion {
        let points_per_width = candidate.model.scale.width / self.stretch.step();
        largest_excursion(&candidate.solution.residuals, points_per_width, self.noise.shared.points, counts)
    }

    fn unexplained(&self, candidate: &Candidate) -> Option<Misfit> {
        let noise = self.noise_of(candidate, NEGLIGIBLE_MISFIT);
        let scatter = candidate.solution.scatter;
        let excursion = self.excursion(candidate, |_| true);
        let is_poor = scatter > POOR_SCATTER * noise || excursion.deviations > POOR_EXCURSION * noise;
        is_poor.then(|| Misfit::Unexplained { times_noise: scatter.max(excursion.mean.abs()) / noise })
    }

    /// `plain` with lines added where it falls short, if a few account for all that is left.
    fn with_hidden_lines(&self, plain: &Candidate<'a>) -> Option<Candidate<'a>> {
        // A residual is the model's light less the data's, and a line takes light from a ratio.
        let is_shortfall = |mean: f64| (mean > 0.0) == self.stretch.is_transmittance;
        let mut extended = plain.clone();
        for _ in 0..MAX_HIDDEN_LINES {
            let next = extended.with_one_more_line(self.excursion(&extended, is_shortfall))?;
            if self.gain(&extended, &next) < WORTH_A_LINE {
                return None;
            }
            if self.unexplained(&next).is_none() {
                return Some(self.with_best_degree(next));
            }
            extended = next;
        }
        None
    }
}

/// The positions of the `lines` that are left when each of `starts` has taken the nearest.
fn added_to(starts: &[Peak], lines: &[Peak]) -> Vec<f64> {
    let mut positions: Vec<f64> = lines.iter().map(|line| line.position).collect();
    for start in starts {
        positions.remove(index_of_min(positions.iter().map(|position| (position - start.position).abs())));
    }
    positions
}

/// Whether the lines are all apart, within the data, and none is negligible.
fn are_distinct(candidate: &Candidate) -> bool {
    let mut lines = candidate.lines();
    lines.sort_by(|one, other| one.position.total_cmp(&other.position));
    let are_apart = |[line, next]: &[Peak; 2]| next.position - line.position > MIN_SEPARATION * (line.fwhm + next.fwhm);
    let is_a_line =
        |line: &Peak| line.height > MIN_HEIGHT * candidate.model.scale.height && line.lies_within_its_limits();
    lines.array_windows().all(are_apart) && lines.iter().all(is_a_line)
}
