//! A spectrum cut into overlapping pieces, within each of which the slit has one width, and their transforms.

use std::f64::consts::PI;
use std::ops::Range;

use super::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::mirror::mirror_padded;
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};

/// The slit's width changes by this share from one knot to the next.
const WIDTH_CHANGE: f64 = 0.03;
/// Below this many points, a slit's width does not matter.
const NEGLIGIBLE_WIDTH: f64 = 0.3;
/// A piece takes in so many slit widths of the data on each side of its knots, to keep its ends away from them.
const MARGIN_IN_WIDTHS: f64 = 32.0;
/// That margin has at least so many points.
const MIN_MARGIN: f64 = 64.0;
/// A piece is padded with its mirror images for at most so many margins.
const PADDING_IN_MARGINS: usize = 8;
/// A whole spectrum of up to so many points gets its exact mirror image, even if that size is slow to transform.
const MAX_EXACTLY_MIRRORED: usize = 4096;

/// The indices that bound a piece's share of the result.
#[derive(Clone, Copy)]
struct Knots {
    /// Where its share starts to rise.
    start: usize,
    /// Where it is whole.
    middle: usize,
    /// Where it has fallen to nothing.
    end: usize,
}

impl Knots {
    fn share_at(self, index: usize) -> f64 {
        let flank_len = if index < self.middle { self.middle - self.start } else { self.end - self.middle };
        1.0 - index.abs_diff(self.middle) as f64 / flank_len.max(1) as f64
    }
}

/// A stretch that is treated as having one slit width.
pub struct Piece<'a> {
    pub slit: LocalSlit<'a>,
    /// The transform of its values.
    pub bins: Vec<Complex>,
    /// H, the slit's transform, at each bin.
    pub transfer: Vec<Complex>,
    /// P, the [`roughness_penalty`], at each bin.
    pub penalty: Vec<f64>,
    knots: Knots,
    /// Whether there are other pieces to blend it with.
    is_blended: bool,
    /// The indices that were transformed.
    span: Range<usize>,
    /// What was taken out to level the ends, since mirroring a slope makes a kink.
    end_slopes: Vec<f64>,
}

/// (2 sin πt)⁴, the squared transform of the second difference.
pub fn roughness_penalty(frequency: f64) -> f64 {
    (2.0 * (PI * frequency).sin()).powi(4)
}

/// The pieces of `values`: just one if the slit, which `slit_at` gives at an index, has the same width at both ends.
pub fn cut_into_pieces<'a>(values: &[f64], slit_at: impl Fn(usize) -> LocalSlit<'a>) -> Vec<Piece<'a>> {
    let last = values.len() - 1;
    if slit_at(0).width() == slit_at(last).width() {
        let whole = Piece::new(values, slit_at(0), Knots { start: 0, middle: 0, end: last });
        return vec![Piece { is_blended: false, ..whole }];
    }
    let knots = place_knots(values.len(), |index| slit_at(index).width());
    let piece_around = |i: usize| {
        let start = knots[i.saturating_sub(1)];
        let end = knots[(i + 1).min(knots.len() - 1)];
        Piece::new(values, slit_at(knots[i]), Knots { start, middle: knots[i], end })
    };
    (0..knots.len()).map(piece_around).collect()
}

/// The indices, from the first to the last, between which the slit's width changes by 3%.
fn place_knots(len: usize, width_at: impl Fn(usize) -> f64) -> Vec<usize> {
    let effective_width = |index: usize| width_at(index).max(NEGLIGIBLE_WIDTH);
    let mut knots = vec![0];
    let mut knot = 0;
    while knot < len - 1 {
        let is_alike = |index: usize| (effective_width(index) / effective_width(knot)).ln().abs() <= WIDTH_CHANGE;
        // Bisection for the last point that is like the knot. The very next one is taken in any case.
        let mut alike = knot + 1;
        let mut unlike = len;
        while unlike - alike > 1 {
            let middle = alike.midpoint(unlike);
            if is_alike(middle) {
                alike = middle;
            } else {
                unlike = middle;
            }
        }
        knot = alike;
        knots.push(knot);
    }
    knots
}

impl<'a> Piece<'a> {
    fn new(values: &[f64], slit: LocalSlit<'a>, knots: Knots) -> Self {
        let margin = (MARGIN_IN_WIDTHS * slit.width()).max(MIN_MARGIN).min(values.len() as f64) as usize;
        let span = knots.start.saturating_sub(margin)..(knots.end + 1 + margin).min(values.len());
        let own_values = &values[span.clone()];
        let end_slopes = end_slopes(own_values, slit.width());
        let levelled: Vec<f64> = own_values.iter().zip(&end_slopes).map(|(value, slope)| value - slope).collect();

        let len = levelled.len();
        let size = if len == values.len() && len <= MAX_EXACTLY_MIRRORED {
            2 * len
        } else {
            fft::quick_size(len + len.min(PADDING_IN_MARGINS * margin))
        };
        let bins = fft::forward(&mut mirror_padded(&levelled, size));
        let frequencies = (0..bins.len()).map(|k| k as f64 / size as f64);
        let transfer = frequencies.clone().map(|frequency| slit.transfer(frequency)).collect();
        let penalty = frequencies.map(roughness_penalty).collect();
        Self { slit, bins, transfer, penalty, knots, is_blended: true, span, end_slopes }
    }

    /// Points in its transform, padding included.
    pub fn transform_size(&self) -> f64 {
        fft::signal_len(&self.bins) as f64
    }

    /// How much each of its bins counts among those of all pieces.
    pub fn bin_weight(&self) -> f64 {
        (self.knots.end - self.knots.start) as f64 / self.transform_size()
    }

    /// Transforms its filtered `bins` back, and adds its share of them to the whole spectrum, `result`.
    pub fn add_to(&self, bins: Vec<Complex>, result: &mut [f64]) {
        let filtered = fft::inverse(bins);
        for (index, total) in result.iter_mut().enumerate().take(self.knots.end + 1).skip(self.knots.start) {
            let share = if self.is_blended { self.knots.share_at(index) } else { 1.0 };
            let own_index = index - self.span.start;
            *total += share * (filtered[own_index] + self.end_slopes[own_index]);
        }
    }
}

/// A curve that has the slope of `values` at each end, and dies away within a few slit widths of it.
fn end_slopes(values: &[f64], slit_width: f64) -> Vec<f64> {
    let len = values.len();
    let fitted_points = (slit_width as usize / 2).max(3).min(len);
    // Both slopes are taken going inward.
    let slope_at_start = slope_of(&values[..fitted_points]);
    let slope_at_end = -slope_of(&values[len - fitted_points..]);
    // The curve is d·e^(−(d/fade)²) at a distance d from the end. Six fades away it is lost in the rounding.
    let fade = (3.0 * slit_width).max(6.0).min(len as f64 / 6.0);
    let mut curve = vec![0.0; len];
    for i in 0..len.min((6.0 * fade) as usize) {
        let distance = i as f64 + 0.5;
        let unit_slope = distance * (-(distance / fade).powi(2)).exp();
        curve[i] += slope_at_start * unit_slope;
        curve[len - 1 - i] += slope_at_end * unit_slope;
    }
    curve
}

fn slope_of(values: &[f64]) -> f64 {
    let points = values.iter().enumerate().map(|(i, value)| WeightedPoint::plain(i as f64, *value));
    fit_line(points).slope
}
