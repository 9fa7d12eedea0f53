//! Band shapes on a polynomial base, as a model for least squares.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::band::Band;
use super::tops::Top;
use super::trace::{MeanPoint, UprightTrace};
use crate::dsp::numerics::least_squares::{Model, nudged};
use crate::model::Interval;

/// Shapes are fitted out to so many widths beyond the group.
const REACH: f64 = 4.5;
/// A shape is taken off the spectrum out to so many widths.
const TAKEN_OFF_REACH: f64 = 40.0;
/// Points are averaged in runs of this share of a band's width, or of the distance from it if that is greater.
const RUN_SHARE: f64 = 0.12;
/// The shapes are taken to be right to this share of their height. So where there is little noise, it is the wings
/// that set the base.
const SHAPE_ERROR: f64 = 0.01;
/// The base is taken to be right to this share of the weakest band.
const BASE_ERROR: f64 = 1e-4;
/// A Lorentzian's far wings are as high as its width implies to about this share, unless the data say otherwise.
const USUAL_WINGS: f64 = 0.1;
/// The parameters pass through a tanh, which keeps a fit from straying. It allows so much: a shift in widths, the
/// logarithms of the changes in height and in width, the Lorentzian's share about a half, and the change in the wings.
const MAX_SHIFT: f64 = 0.6;
const MAX_HEIGHT_CHANGE: f64 = 3.0;
const MAX_WIDTH_CHANGE: f64 = 1.5;
const MAX_SHARE_CHANGE: f64 = 0.75;
const MAX_WINGS_CHANGE: f64 = 0.6;
/// A first fit takes every point to be wrong by this share of the highest band, so that it finds the tops.
const ROUGH_ERROR: f64 = 0.01;
/// A fit starts from a shape with this share of a Lorentzian, and a width within this factor of its top's.
const FIRST_LORENTZIAN_SHARE: f64 = 0.3;
const FIRST_WIDTH_FACTOR: f64 = 1.5;
const PARAMETERS_PER_SHAPE: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct BandShape {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub lorentzian_share: f64,
    /// By what share the Lorentzian's far wings are raised. A blurred Lorentzian has those of a narrower one.
    more_wings: f64,
}

impl BandShape {
    /// A first guess for the band of `top`, which straight lines have parted as `rough`.
    pub fn about(trace: &UprightTrace, top: &Top, rough: &Band) -> Self {
        Self {
            position: trace.x[top.index],
            height: rough.outline.height.max(top.prominence / 4.0),
            fwhm: rough.outline.fwhm.clamp(top.width / FIRST_WIDTH_FACTOR, top.width * FIRST_WIDTH_FACTOR),
            lorentzian_share: FIRST_LORENTZIAN_SHARE,
            more_wings: 0.0,
        }
    }

    pub fn flattened(self) -> Self {
        Self { height: 0.0, ..self }
    }

    pub fn at(&self, x: f64) -> f64 {
        /// Beyond this square of the distance in half widths, a Gaussian is lost in the rounding.
        const GAUSSIAN_GONE: f64 = 36.0;
        let squared = (2.0 * (x - self.position) / self.fwhm).powi(2);
        let gaussian = if squared < GAUSSIAN_GONE { (-LN_2 * squared).exp() } else { 0.0 };
        let plain = 1.0 / (1.0 + squared);
        // This leaves the height and the FWHM as they are.
        let lorentzian = plain * (1.0 + self.more_wings * (1.0 - plain) * (1.0 - 2.0 * plain));
        self.height * (gaussian + self.lorentzian_share * (lorentzian - gaussian))
    }

    pub fn points_within(&self, widths: f64, ground: &UprightTrace) -> Range<usize> {
        ground.between(self.position - widths * self.fwhm, self.position + widths * self.fwhm)
    }

    /// Adds it to `ground`, or with a `sign` of −1 takes it off.
    pub fn add_to(&self, ground: &mut UprightTrace, sign: f64) {
        for index in self.points_within(TAKEN_OFF_REACH, ground) {
            ground.y[index] += sign * self.at(ground.x[index]);
        }
    }
}

/// Its parameters are each shape's, relative to its start, and then the base's.
#[derive(Clone)]
pub struct ShapesOnBase {
    pub starts: Vec<BandShape>,
    pub window: Interval,
    pub points: Vec<MeanPoint>,
    /// For each point, the error that it is allowed.
    pub errors: Vec<f64>,
    /// How many of those points share their noise.
    pub points_sharing_noise: f64,
    /// For each shape, the Lorentzian share that it is held to, if any.
    pub held_shares: Vec<Option<f64>>,
    /// The base's parameters are in units of this height, above the `lowest` point.
    pub unit_height: f64,
    lowest: f64,
}

impl ShapesOnBase {
    /// `doubt_at` gives, at an index, by how much what has been taken off `ground` may be wrong.
    pub fn new(ground: &UprightTrace, starts: Vec<BandShape>, doubt_at: impl Fn(usize) -> f64) -> Option<Self> {
        let reach_of = |start: &BandShape| Interval {
            low: start.position - REACH * start.fwhm,
            high: start.position + REACH * start.fwhm,
        };
        let window = starts.iter().map(reach_of).reduce(Interval::covering)?;
        let points = averaged_points(ground, window, &starts);
        let points_per_run = ground.between(window.low, window.high).len() as f64 / points.len() as f64;

        let weakest = starts.iter().map(|start| start.height).fold(f64::INFINITY, f64::min);
        let error_at = |point: &MeanPoint| {
            let bands: f64 = starts.iter().map(|start| start.at(point.x)).sum();
            point.noise.hypot(SHAPE_ERROR * bands).hypot(BASE_ERROR * weakest).hypot(doubt_at(ground.nearest(point.x)))
        };
        Some(Self {
            errors: points.iter().map(error_at).collect(),
            points_sharing_noise: 1.0 + (ground.points_sharing_noise - 1.0) / points_per_run,
            held_shares: vec![None; starts.len()],
            unit_height: starts.iter().map(|start| start.height).fold(0.0, f64::max),
            lowest: points.iter().map(|point| point.y).fold(f64::INFINITY, f64::min),
            starts,
            window,
            points,
        })
    }

    /// The same with errors that are large and alike.
    pub fn roughened(&self) -> Self {
        let errors = self.errors.iter().map(|error| error.hypot(ROUGH_ERROR * self.unit_height)).collect();
        Self { errors, ..self.clone() }
    }

    /// Those of the shapes alone.
    pub fn starting_parameters(&self) -> Vec<f64> {
        let share = ((FIRST_LORENTZIAN_SHARE - 0.5) / MAX_SHARE_CHANGE).atanh();
        self.starts.iter().flat_map(|_| [0.0, 0.0, 0.0, share, 0.0]).collect()
    }

    pub fn shape(&self, place: usize, parameters: &[f64]) -> BandShape {
        let start = &self.starts[place];
        let [shift, height, width, share, wings] = Self::of_shape(place, parameters).map(f64::tanh);
        BandShape {
            position: start.position + MAX_SHIFT * shift * start.fwhm,
            height: start.height * (MAX_HEIGHT_CHANGE * height).exp(),
            fwhm: start.fwhm * (MAX_WIDTH_CHANGE * width).exp(),
            lorentzian_share: self.held_shares[place].unwrap_or(0.5 + MAX_SHARE_CHANGE * share),
            more_wings: MAX_WINGS_CHANGE * wings,
        }
    }

    fn of_shape(place: usize, parameters: &[f64]) -> [f64; PARAMETERS_PER_SHAPE] {
        std::array::from_fn(|index| parameters[PARAMETERS_PER_SHAPE * place + index])
    }

    pub fn first_base_parameter(&self) -> usize {
        PARAMETERS_PER_SHAPE * self.starts.len()
    }

    pub fn base_at(&self, x: f64, parameters: &[f64]) -> f64 {
        let across = 2.0 * (x - self.window.middle()) / self.window.width();
        let coefficients = parameters[self.first_base_parameter()..].iter().rev();
        self.lowest + self.unit_height * coefficients.fold(0.0, |sum, coefficient| sum * across + coefficient)
    }

    /// For each shape, a residual that holds its wings to the usual.
    fn unusual_wings(&self, parameters: &[f64]) -> impl Iterator<Item = f64> {
        (0..self.starts.len()).map(|place| {
            let [.., wings] = Self::of_shape(place, parameters);
            MAX_WINGS_CHANGE * wings / USUAL_WINGS
        })
    }
}

impl Model for ShapesOnBase {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        let shapes: Vec<BandShape> = (0..self.starts.len()).map(|place| self.shape(place, parameters)).collect();
        let residual = |(point, error): (&MeanPoint, &f64)| {
            let bands: f64 = shapes.iter().map(|shape| shape.at(point.x)).sum();
            (bands + self.base_at(point.x, parameters) - point.y) / error
        };
        self.points.iter().zip(&self.errors).map(residual).chain(self.unusual_wings(parameters)).collect()
    }

    /// Only the part that a parameter belongs to is computed again.
    fn nudged_residuals(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let residuals = self.residuals(parameters);
        let with_change = |change_at: &dyn Fn(usize) -> f64, moved: &[f64]| -> Vec<f64> {
            let changed = (0..self.points.len()).map(|i| residuals[i] + change_at(i) / self.errors[i]);
            changed.chain(self.unusual_wings(moved)).collect()
        };
        let mut all = Vec::with_capacity(parameters.len());
        for place in 0..self.starts.len() {
            let shape = self.shape(place, parameters);
            let before: Vec<f64> = self.points.iter().map(|point| shape.at(point.x)).collect();
            for index in PARAMETERS_PER_SHAPE * place..PARAMETERS_PER_SHAPE * (place + 1) {
                let moved = nudged(parameters, index);
                let after = self.shape(place, &moved);
                all.push(with_change(&|i| after.at(self.points[i].x) - before[i], &moved));
            }
        }
        for index in self.first_base_parameter()..parameters.len() {
            let moved = nudged(parameters, index);
            let change_at =
                |i: usize| self.base_at(self.points[i].x, &moved) - self.base_at(self.points[i].x, parameters);
            all.push(with_change(&change_at, &moved));
        }
        all
    }
}

/// The points in `window`, in runs that are the longer the farther they are from the shapes.
fn averaged_points(ground: &UprightTrace, window: Interval, shapes: &[BandShape]) -> Vec<MeanPoint> {
    let all = ground.between(window.low, window.high);
    let mut points = Vec::new();
    let mut start = all.start;
    while start < all.end {
        let scale_of = |shape: &BandShape| shape.fwhm.max((ground.x[start] - shape.position).abs());
        let length = RUN_SHARE * shapes.iter().map(scale_of).fold(f64::INFINITY, f64::min);
        let end = (start + ((length / ground.step_at(start)) as usize).max(1)).min(all.end);
        points.push(ground.mean_of(start..end));
        start = end;
    }
    points
}
