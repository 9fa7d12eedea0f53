//! Parting bands by their shapes: mixtures of a Gaussian and a Lorentzian, on a polynomial.
//!
//! A straight base cuts off a Lorentzian's wings and a curve's sag, and a drop at a valley favours the stronger band.
//! Shapes do neither, where they fit. They give the base and the shares. The figures are then read off the data, or
//! off the shapes if those differ from the data by noise alone.

use std::ops::Range;

use super::band::{Band, LIMITS_IN_WIDTHS, Separation};
use super::outline::BandValues;
use super::shape_model::{BandShape, ShapesOnBase};
use super::trace::{MeanPoint, UprightTrace};
use crate::dsp::numerics::least_squares::{Solution, improve};

/// A band fits if its points miss by less than this share of its height in RMS, beyond their noise.
const MAX_MISFIT: f64 = 0.015;
/// The noise is allowed so many times its RMS in that.
const NOISE_ALLOWANCE: f64 = 1.5;
/// A fit that misses by no more than so many times the noise leaves nothing else.
const ONLY_NOISE: f64 = 1.2;
/// A first fit of which every band misses by so many times what is allowed will not be mended by another base.
const HOPELESS: f64 = 3.0;
/// The base's degree in the first fit, and the highest that is tried.
const FIRST_DEGREE: usize = 2;
const MAX_DEGREE: usize = 4;
/// A fit takes so many steps at most.
const MAX_STEPS: usize = 20;
/// A freedom is taken only if it lowers χ² by this much, which is three standard deviations.
const WORTH_A_PARAMETER: f64 = 9.0;
/// A band that is purely Gaussian or Lorentzian to within so many standard errors is held to be so.
const PURE_WITHIN: f64 = 2.5;
/// A fitted width that can be believed, over the one that it started from.
const WIDTH_CHANGE: Range<f64> = 0.4..4.0;
/// The base may lie below every point by this share of a band, for the wings.
const MAX_WINGS: f64 = 0.25;
/// The data must go on for so many widths on one side at least, or they cannot tell wings from a base.
const BASE_SHOWS_FROM: f64 = 2.5;
/// A shape that cannot be believed spoils the neighbours of whose height it reaches this share at their flanks.
const SPOILS_FROM: f64 = 0.02;

/// What a fit has made of one band.
pub struct FittedBand {
    /// Its shape, if that can be believed.
    pub shape: Option<BandShape>,
    /// The band as the shapes part it, if they fit well there.
    pub band: Option<Band>,
}

/// The shapes of a group of bands, and their base.
pub struct FittedShapes {
    model: ShapesOnBase,
    solution: Solution,
}

impl FittedShapes {
    /// The plainest fit of `model`, if one comes near.
    pub fn of(model: ShapesOnBase) -> Option<Self> {
        let rough = Self::solved(model.roughened(), &model.starting_parameters(), FIRST_DEGREE)?;
        if rough.shapes().iter().all(|shape| rough.misfit_at(shape) > HOPELESS) {
            return None;
        }
        let mut fit = Self::solved(model, &rough.solution.parameters, FIRST_DEGREE)?;
        fit = fit.with_plainest_base();
        Some(fit.with_pure_shapes().map_or(fit, Self::with_plainest_base))
    }

    fn solved(model: ShapesOnBase, start: &[f64], degree: usize) -> Option<Self> {
        let mut start = start.to_vec();
        start.resize(model.first_base_parameter() + degree + 1, 0.0);
        let solution = improve(&model, start, MAX_STEPS)?;
        Some(Self { model, solution })
    }

    fn degree(&self) -> usize {
        self.solution.parameters.len() - self.model.first_base_parameter() - 1
    }

    /// χ², and the price of the base's freedom.
    fn score(&self) -> f64 {
        let chi_squared: f64 = self.solution.residuals.iter().map(|residual| residual * residual).sum();
        chi_squared / self.model.points_sharing_noise + WORTH_A_PARAMETER * self.degree() as f64
    }

    /// The fit whose base has the best degree. Odd and even terms do not help each other, so a term that gains nothing
    /// is no reason to stop. But none can gain more than all of χ².
    fn with_plainest_base(self) -> Self {
        let first_degree = self.degree();
        let mut best = self;
        for degree in (1..=MAX_DEGREE).filter(|degree| *degree != first_degree) {
            if WORTH_A_PARAMETER * (degree as f64) > best.score() {
                break;
            }
            let other = Self::solved(best.model.clone(), &best.solution.parameters, degree);
            best = other.filter(|other| other.score() < best.score()).unwrap_or(best);
        }
        best
    }

    /// The fit with those shapes held pure that may well be, if there are any.
    fn with_pure_shapes(&self) -> Option<Self> {
        let mut model = self.model.clone();
        for (place, shape) in self.shapes().iter().enumerate() {
            let error = self.solution.standard_error(|parameters| self.model.shape(place, parameters).lorentzian_share);
            let error = error * self.model.points_sharing_noise.sqrt();
            let nearest_pure = shape.lorentzian_share.clamp(0.0, 1.0).round();
            let is_pure = (shape.lorentzian_share.clamp(0.0, 1.0) - nearest_pure).abs() < PURE_WITHIN * error;
            model.held_shares[place] = is_pure.then_some(nearest_pure);
        }
        let holds_any = model.held_shares.iter().any(Option::is_some);
        holds_any.then(|| Self::solved(model, &self.solution.parameters, self.degree()))?
    }

    fn shapes(&self) -> Vec<BandShape> {
        (0..self.model.starts.len()).map(|place| self.model.shape(place, &self.solution.parameters)).collect()
    }

    fn base_at(&self, x: f64) -> f64 {
        self.model.base_at(x, &self.solution.parameters)
    }

    /// How far the fit misses in the share of `shape` within its limits, over what is allowed.
    fn misfit_at(&self, shape: &BandShape) -> f64 {
        self.misfit_allowing(NOISE_ALLOWANCE, MAX_MISFIT, shape)
    }

    /// The same if so many times the noise is allowed, and this share of the height.
    fn misfit_allowing(&self, times_noise: f64, share_of_height: f64, shape: &BandShape) -> f64 {
        let shapes = self.shapes();
        let mut missed = 0.0;
        let mut allowed = 0.0;
        for (index, point) in self.model.points.iter().enumerate() {
            if (point.x - shape.position).abs() < LIMITS_IN_WIDTHS * shape.fwhm {
                let share = share_of(shape, &shapes, point.x);
                missed += (share * self.solution.residuals[index] * self.model.errors[index]).powi(2);
                allowed += (share * times_noise * point.noise).powi(2) + (share_of_height * shape.height).powi(2);
            }
        }
        (missed / allowed).sqrt()
    }

    /// One for each start. `ground`, which was fitted, is `trace` less the bands of other groups.
    pub fn bands(&self, trace: &UprightTrace, ground: &UprightTrace) -> Vec<FittedBand> {
        let model = &self.model;
        let shapes = self.shapes();
        let least_above_base =
            model.points.iter().map(|point| point.y - self.base_at(point.x)).fold(f64::MAX, f64::min);
        let lowest =
            trace.y[trace.between(model.window.low, model.window.high)].iter().copied().fold(f64::MAX, f64::min);
        let is_believable = |place: usize| {
            let (shape, start) = (&shapes[place], &model.starts[place]);
            let reaches_base = |point: &MeanPoint| (point.x - shape.position).abs() > BASE_SHOWS_FROM * start.fwhm;
            model.points.iter().any(reaches_base)
                && least_above_base < MAX_WINGS * model.unit_height
                && trace.y[trace.nearest(shape.position)] - lowest > (1.0 - MAX_WINGS) * shape.height
                && (shape.position - start.position).abs() < 0.5 * shape.fwhm
                && WIDTH_CHANGE.contains(&(shape.fwhm / start.fwhm))
        };
        let fitted_band = |(place, own): (usize, &BandShape)| {
            let spoils = |other: usize| {
                let at_flanks = [-1.0, 0.0, 1.0].map(|side| shapes[other].at(own.position + side * own.fwhm).abs());
                !is_believable(other) && at_flanks.iter().any(|value| *value > SPOILS_FROM * own.height)
            };
            let fits = is_believable(place) && self.misfit_at(own) <= 1.0 && !(0..shapes.len()).any(spoils);
            let band = fits.then(|| self.band(own, &shapes, ground)).flatten();
            FittedBand { shape: (is_believable(place) && self.misfit_at(own) < HOPELESS).then_some(*own), band }
        };
        shapes.iter().enumerate().map(fitted_band).collect()
    }

    fn band(&self, own: &BandShape, shapes: &[BandShape], ground: &UprightTrace) -> Option<Band> {
        let within = own.points_within(LIMITS_IN_WIDTHS, ground);
        let fitted = ground.between(self.model.window.low, self.model.window.high);
        let points = within.start.max(fitted.start)..within.end.min(fitted.end);
        let x = ground.x.get(points.clone()).filter(|x| x.len() >= 3)?;
        let base: Vec<f64> = x.iter().map(|x| self.base_at(*x)).collect();
        let mut above_base: Vec<f64> = ground.y[points.clone()].iter().zip(&base).map(|(y, base)| y - base).collect();
        let mut noise = ground.noise[ground.nearest(own.position)];
        let mut noise_left_out = Vec::new();
        // Shapes that miss by no more than the noise give better figures than the points do.
        if self.misfit_allowing(ONLY_NOISE, 0.0, own) <= 1.0 {
            let of_shapes: Vec<f64> = x.iter().map(|x| shapes.iter().map(|shape| shape.at(*x)).sum()).collect();
            noise_left_out = above_base.iter().zip(&of_shapes).map(|(value, fitted)| value - fitted).collect();
            above_base = of_shapes;
            noise = 0.0;
        }
        let share: Vec<f64> = x.iter().map(|x| share_of(own, shapes, *x)).collect();
        let own_values: Vec<f64> = above_base.iter().zip(&share).map(|(value, share)| value * share).collect();
        let outline = BandValues { x, y: &own_values, near: own.position, width: own.fwhm, noise }.outline();
        Some(Band { points, base, above_base, share, noise_left_out, outline, separation: Separation::ByShapes })
    }
}

/// The share of `own` in the sum of `shapes`, which it is one of, at `x`.
fn share_of(own: &BandShape, shapes: &[BandShape], x: f64) -> f64 {
    let positive = |shape: &BandShape| shape.at(x).max(f64::MIN_POSITIVE);
    positive(own) / shapes.iter().map(positive).sum::<f64>()
}
