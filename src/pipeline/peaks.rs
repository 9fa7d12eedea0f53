//! The peaks of a result, read or fitted, and the slit that a line shows.

use super::Outcome;
use super::sharpen::EvenGrid;
use crate::dsp::fit::{Shape, Stretch, fit_lines};
use crate::dsp::line_shape::LineShape;
use crate::dsp::measure_slit::{MeasuredSlit, measure_slit};
use crate::dsp::peaks::{Peak, find_peaks, noise_of};
use crate::dsp::ratio::noise_level;
use crate::model::text::rounded;
use crate::model::{Error, Quantity, Result, Spectrum, Width};

/// The share of the most prominent peak that another must reach, unless the user says otherwise.
pub const USUAL_THRESHOLD: f64 = 0.02;
/// Lines are fitted over so many of their widths on each side, and together where those overlap.
const REACH: f64 = 5.0;
const MAX_GROUP: usize = 16;
const MAX_FITTED: usize = 1000;
/// More points than this in a group are averaged down to it.
const MAX_POINTS: usize = 2000;

/// The values with their bands pointing up: a dip is measured as its depth below 1.
fn upright(spectrum: &Spectrum) -> Vec<f64> {
    spectrum.values.iter().map(|y| if spectrum.quantity.has_dips() { 1.0 - y } else { *y }).collect()
}

/// Runs of lines that overlap, with any that is too long parted at its widest gap.
fn groups(peaks: &[Peak]) -> Vec<&[Peak]> {
    let gap = |i: &usize| (peaks[*i].position - peaks[i - 1].position) / (peaks[*i].fwhm + peaks[i - 1].fwhm);
    match (1..peaks.len()).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
        Some(at) if peaks.len() > MAX_GROUP || gap(&at) > 2.0 * REACH => {
            [groups(&peaks[..at]), groups(&peaks[at..])].concat()
        }
        _ => vec![peaks],
    }
}

impl Outcome {
    /// Points to one resolution element.
    fn lag(&self) -> usize {
        self.recipe().map_or(1, |recipe| recipe.geometry.lag())
    }

    pub fn peaks(&self, threshold: f64) -> Vec<Peak> {
        if matches!(self.spectrum.quantity, Quantity::Interferogram | Quantity::Phase) {
            return Vec::new();
        }
        find_peaks(&self.spectrum.axis, &upright(&self.spectrum), self.noise().as_deref(), threshold)
    }

    /// The RMS noise at each point of the result, if a transform or a deconvolution tells it. A
    /// single beam's is the same everywhere, and a ratio's is that over the background's light.
    fn noise(&self) -> Option<Box<dyn Fn(usize) -> f64 + '_>> {
        let (spectrum, blurred) = (&self.spectrum, &self.blurred);
        let of_beam =
            self.plan.as_ref().and_then(|_| noise_level(&self.beam.as_ref().unwrap_or(blurred).values, self.lag()));
        let gain = self.slit.map_or(1.0, |slit| slit.noise_gain) * self.narrowing.map_or(1.0, |it| it.noise_gain);
        Some(match (of_beam, &self.beam, self.narrowing) {
            (Some(level), Some(beam), _) => Box::new(move |index| {
                let at = blurred.axis.nearest(spectrum.unit.convert(spectrum.axis.at(index), blurred.unit));
                let slope = if spectrum.quantity == Quantity::Absorbance { std::f64::consts::LOG10_E } else { 1.0 };
                std::f64::consts::SQRT_2 * slope * level * gain * (blurred.values[at] / beam.values[at]).abs()
            }),
            (Some(level), None, _) => Box::new(move |_| level * gain),
            (None, _, Some(report)) => Box::new(move |_| report.noise),
            // Removing a slit smooths the noise, which the result's own differences would then hide.
            (None, _, None) => self
                .slit
                .map(|_| gain * noise_of(&self.unsharpened().values, 1))
                .map(|level| Box::new(move |_| level))?,
        })
    }

    /// Starts for a fit at the user's positions, as wide as the peaks that they lie in allow.
    pub fn lines_at(&self, positions: &[f64], threshold: f64) -> Result<Vec<Peak>> {
        let (axis, found, values) = (&self.spectrum.axis, self.peaks(threshold), upright(&self.spectrum));
        let start = |&position: &f64| {
            let nearest =
                found.iter().min_by(|a, b| (a.position - position).abs().total_cmp(&(b.position - position).abs()));
            let height = Some(values[axis.nearest(position)])
                .filter(|height| height.is_finite() && (axis.first()..=axis.last()).contains(&position));
            let peak = nearest.zip(height).map(|(nearest, height)| Peak {
                position,
                height,
                fwhm: 0.7 * nearest.fwhm,
                ..*nearest
            });
            peak.ok_or_else(|| {
                Error::Setting(format!(
                    "there is no band at {position} {}; check the position and its unit",
                    self.spectrum.unit.symbol()
                ))
            })
        };
        let mut starts = positions.iter().map(start).collect::<Result<Vec<_>>>()?;
        starts.sort_by(|a, b| a.position.total_cmp(&b.position));
        Ok(starts)
    }

    /// Fits the spectrum as it was before any deconvolution, with the slit in the model instead.
    pub fn fit(&self, shape: Shape, starts: &[Peak], search: bool, notes: &mut Vec<String>) -> Result<Vec<Peak>> {
        if starts.len() > MAX_FITTED {
            return Err(Error::Setting(format!(
                "{} lines are over the limit of {MAX_FITTED} for a fit; narrow the range or raise the threshold",
                starts.len()
            )));
        }
        let spectrum = self.unsharpened();
        let (values, groups, mut fitted) = (upright(&spectrum), groups(starts), Vec::new());
        for (index, group) in groups.iter().enumerate().filter(|(_, group)| !group.is_empty()) {
            let (first, last) = (group[0].position, group[group.len() - 1].position);
            let reach = 1.6 * REACH * group.iter().map(|peak| peak.fwhm).fold(0.0, f64::max);
            let low = index
                .checked_sub(1)
                .and_then(|before| groups[before].last())
                .map_or(f64::MIN, |peak| peak.position.midpoint(first));
            let high = groups.get(index + 1).map_or(f64::MAX, |next| next[0].position.midpoint(last));
            let points: Vec<usize> = spectrum
                .axis
                .between(low.max(first - reach), high.min(last + reach))
                .filter(|i| values[*i].is_finite())
                .collect();
            let pool = points.len().div_ceil(MAX_POINTS).max(1);
            let pooled = |of: &dyn Fn(usize) -> f64| {
                points
                    .chunks_exact(pool)
                    .map(|run| run.iter().map(|i| of(*i)).sum::<f64>() / pool as f64)
                    .collect::<Vec<_>>()
            };
            let (x, y) = (pooled(&|i| spectrum.axis.at(i)), pooled(&|i| values[i]));
            let slit = self.slit_shape.as_ref().map(|slit| slit.at(first.midpoint(last), spectrum.unit, 1.0));
            let stretch = Stretch { x: &x, y: &y, slit, absorbance: spectrum.quantity == Quantity::Absorbance };
            let place = format!("near {} {}", rounded(first.midpoint(last), 5), spectrum.unit.symbol());
            let result =
                (x.len() >= 6).then(|| fit_lines(stretch, shape, group, search, self.lag().div_ceil(pool))).flatten();
            let is_sound = |peak: &Peak| {
                peak.height > 0.0
                    && (x[0]..=x[x.len() - 1]).contains(&peak.position)
                    && peak.fwhm < x[x.len() - 1] - x[0]
            };
            let (peaks, misfit) = result.unwrap_or_default();
            if peaks.is_empty() || !peaks.iter().all(is_sound) {
                notes.push(format!("warning: a line {place} could not be fitted, and is left out"));
            } else if misfit > 3.0 {
                notes.push(format!("warning: the fit {place} misses by {} times the noise; the shape, the slit or the number of lines is not right", rounded(misfit, 2)));
            }
            // Zero filling and apodization make neighbouring points share their noise.
            let shared = self.recipe().map_or(1.0, |recipe| {
                (0.5 / recipe.noise_band().limit / LineShape::of(&recipe.taper).noise.powi(2) / pool as f64).max(1.0)
            });
            fitted.extend(peaks.into_iter().filter(is_sound).map(|peak| Peak {
                errors: peak.errors.map(|errors| errors.map(|error| error * shared.sqrt())),
                ..peak
            }));
        }
        Ok(fitted)
    }

    /// The slit that the strongest line shows, if that line's own shape is a Lorentzian of `natural` width or none.
    pub fn measure_slit(&self, natural: Option<Width>) -> Result<MeasuredSlit> {
        let spectrum = &*self.spectrum;
        let failed = |why: &str| Error::Data(format!("the slit cannot be measured: {why}"));
        let line = self
            .peaks(1.0)
            .first()
            .copied()
            .ok_or_else(|| failed("no line stands out from the noise; check the range"))?;
        let natural = natural.map(|width| width.at(line.position, spectrum.unit));
        if natural.is_some_and(|natural| line.fwhm < 1.02 * natural) {
            return Err(failed(&format!(
                "the line is {} {} wide, no wider than the standard itself; check the standard",
                rounded(line.fwhm, 4),
                spectrum.unit.symbol()
            )));
        }
        let near = spectrum.axis.between(line.position - 10.0 * line.fwhm, line.position + 10.0 * line.fwhm);
        let grid = EvenGrid::of(&Spectrum {
            axis: spectrum.axis.slice(near.clone()),
            values: upright(spectrum)[near].to_vec(),
            ..*spectrum
        })?;
        let x: Vec<f64> = grid.axis.iter().collect();
        let stretch =
            Stretch { x: &x, y: &grid.values, slit: None, absorbance: spectrum.quantity == Quantity::Absorbance };
        measure_slit(stretch, line, natural, self.lag())
            .ok_or_else(|| failed("the line does not fall to its baseline on both sides; widen the range"))
    }
}
