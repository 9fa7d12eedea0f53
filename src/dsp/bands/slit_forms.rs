//! Fitting a slit of a simple form to a line whose own shape is known.

use super::fit::FitNoise;
use super::peaks::Peak;
use super::stretch::{FineGrid, LocalInstrument, Stretch};
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::fft;
use crate::dsp::numerics::least_squares::{Model, solve};

/// A form accounts for the line if it misses by less than so many times the noise.
const GOOD_FIT: f64 = 1.35;
/// The noise is taken to be at least this share of the line, so that noiseless data can be fitted well enough.
const MIN_NOISE: f64 = 1e-4;
/// A fitted form is drawn with so many points to its FWHM.
const DRAWN_POINTS_PER_WIDTH: f64 = 256.0;
/// It is drawn with so many in all.
const DRAWN_POINTS: usize = 1024;

/// A simple shape that a slit may have.
#[derive(Clone, Copy)]
struct Form {
    name: &'static str,
    with_fwhm: fn(f64) -> LocalSlit<'static>,
    /// Its height at so many times its FWHM from its middle.
    height_at: fn(f64) -> f64,
}

const FORMS: [Form; 3] = [
    Form { name: "triangle", with_fwhm: LocalSlit::Triangle, height_at: |widths| (1.0 - widths.abs()).max(0.0) },
    Form { name: "Gaussian", with_fwhm: LocalSlit::Gaussian, height_at: |widths| 0.5f64.powf(4.0 * widths * widths) },
    Form { name: "box", with_fwhm: LocalSlit::Box, height_at: |widths| f64::from(widths.abs() < 0.5) },
];

/// A form that accounts for the line.
pub struct FittedForm {
    form: Form,
    /// In the unit of the spectrum's axis.
    fwhm: f64,
    /// The RMS of the residuals, over the line's depth.
    scatter: f64,
}

impl FittedForm {
    pub fn name(&self) -> &'static str {
        self.form.name
    }

    /// Its values, and the distance between them.
    pub fn drawn(&self) -> (Vec<f64>, f64) {
        let slit = (self.form.with_fwhm)(DRAWN_POINTS_PER_WIDTH);
        let profile = fft::centred_line(DRAWN_POINTS, |k| slit.transfer(k as f64 / DRAWN_POINTS as f64));
        (profile, self.fwhm / DRAWN_POINTS_PER_WIDTH)
    }
}

/// The form that accounts best for the line that is `seen`, if any does so to within the noise.
pub fn fit_form(stretch: Stretch, noise: FitNoise, seen: Peak, natural_fwhm: Option<f64>) -> Option<FittedForm> {
    let grid = FineGrid::around(&stretch, seen.fwhm, natural_fwhm.unwrap_or(seen.fwhm));
    let models = FORMS.into_iter().map(|form| LineBehindSlit { stretch, grid: &grid, seen, natural_fwhm, form });
    models.filter_map(|model| model.fit(noise)).min_by(|one, other| one.scatter.total_cmp(&other.scatter))
}

/// A laser's line, or a Lorentzian of known width, behind a slit of some form, as a model for least squares.
struct LineBehindSlit<'a> {
    stretch: Stretch<'a>,
    grid: &'a FineGrid,
    /// The line as it was read off the spectrum, in absorbance or intensity.
    seen: Peak,
    natural_fwhm: Option<f64>,
    form: Form,
}

/// What is fitted, in units of the height and the FWHM of the line that was seen.
struct Parameters {
    /// How far the base at the line lies above the one that was seen.
    level: f64,
    /// The base's rise over ten widths.
    slope: f64,
    /// How far the line lies after where it was seen.
    shift: f64,
    /// The line's height before the slit.
    height: f64,
    /// The logarithm of the slit's FWHM.
    log_slit_width: f64,
}

impl Parameters {
    fn from_slice(values: &[f64]) -> Self {
        Self { level: values[0], slope: values[1], shift: values[2], height: values[3], log_slit_width: values[4] }
    }

    fn to_vec(&self) -> Vec<f64> {
        vec![self.level, self.slope, self.shift, self.height, self.log_slit_width]
    }
}

impl LineBehindSlit<'_> {
    fn slit_fwhm(&self, parameters: &Parameters) -> f64 {
        self.seen.fwhm * parameters.log_slit_width.exp()
    }

    fn seen_height(&self) -> f64 {
        self.seen.height - self.seen.details.base
    }

    /// How much light the line adds or takes.
    fn depth(&self) -> f64 {
        (self.stretch.light_of(self.seen.height) - self.stretch.light_of(self.seen.details.base)).abs()
    }

    /// `None` unless this form accounts for the line to within its noise.
    fn fit(&self, noise: FitNoise) -> Option<FittedForm> {
        // For a standard the guess is a slit of about half the width that was seen, which has lowered it by a quarter.
        let (height, log_slit_width) = if self.natural_fwhm.is_some() { (1.3, -0.6) } else { (1.0, 0.0) };
        let solution = solve(self, Parameters { level: 0.0, slope: 0.0, shift: 0.0, height, log_slit_width }.to_vec())?;
        let rms = noise.shared.level(&solution.residuals, 0..solution.residuals.len()).max(MIN_NOISE);
        (solution.scatter < GOOD_FIT * rms).then(|| FittedForm {
            form: self.form,
            fwhm: self.slit_fwhm(&Parameters::from_slice(&solution.parameters)),
            scatter: solution.scatter,
        })
    }

    /// The light of the line alone, behind the slit.
    fn line_as_seen(&self, parameters: &Parameters) -> Vec<f64> {
        let position = self.seen.position + self.seen.fwhm * parameters.shift;
        let height = self.seen_height() * parameters.height;
        let slit_fwhm = self.slit_fwhm(parameters);
        let Some(natural_fwhm) = self.natural_fwhm else {
            let [none, full] = [0.0, height].map(|line| self.stretch.light_of(line));
            let light_at = |x: &f64| none + (full - none) * (self.form.height_at)((x - position) / slit_fwhm);
            return self.stretch.x.iter().map(light_at).collect();
        };
        let natural_line = self.grid.x.iter().map(|x| height / (1.0 + (2.0 * (x - position) / natural_fwhm).powi(2)));
        let slit = LocalInstrument { slit: Some((self.form.with_fwhm)(slit_fwhm)), ..LocalInstrument::default() };
        self.grid.seen(natural_line.collect(), &self.grid.transfer(slit), &self.stretch)
    }
}

impl Model for LineBehindSlit<'_> {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        let parameters = Parameters::from_slice(parameters);
        let line = self.line_as_seen(&parameters);
        let Stretch { x, light, .. } = self.stretch;
        let residual = |i: usize| {
            let rise = parameters.slope * (x[i] - self.seen.position) / (10.0 * self.seen.fwhm);
            let base = self.seen.details.base + self.seen_height() * (parameters.level + rise);
            (self.stretch.on_base(line[i], base) - light[i]) / self.depth()
        };
        (0..x.len()).map(residual).collect()
    }
}
