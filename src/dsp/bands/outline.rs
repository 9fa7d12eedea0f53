//! Reading the position, height and width of one band off its values above the base.
//!
//! The highest point of a noisy band is too high and in the wrong place, and its flanks first cross half height too
//! soon. So the top and the flanks are read from curves through as many points as the noise calls for.

use super::width::Flanks;
use crate::dsp::numerics::curves::{Vertex, parabola_vertex};
use crate::dsp::numerics::statistics::{RunningSums, WeightedPoint, fit_line, fit_parabola, index_of_max};

/// The top's parabola goes through the points within this share of the FWHM at most. That lowers a Gaussian by 1%.
const MAX_TOP_REACH: f64 = 0.45;
/// Half that reach is taken if it gives a top that is higher by so many times the noise of one point.
const SHARPER_TOP: f64 = 1.5;
/// A flank's straight line goes through the points within this share of the top's reach.
const FLANK_REACH: f64 = 0.5;
/// A band with fewer points than this to its FWHM has its top read as a Gaussian's, which a parabola would miss.
const FEW_POINTS: f64 = 4.0;
/// That needs its neighbours to have at least this share of its highest point, as they do at two points to the FWHM.
const MIN_NEIGHBOUR: f64 = 0.2;

/// A band's figures, in the units of its x and y.
#[derive(Debug, Clone, Copy)]
pub struct Outline {
    pub position: f64,
    pub height: f64,
    /// Where it has fallen to half on the low side, if it does.
    pub half_below: Option<f64>,
    pub half_above: Option<f64>,
    /// If only one flank falls to half, this is twice that flank's distance; if neither does, the span of the points.
    pub fwhm: f64,
}

/// The values of one band, and what is known of it beforehand.
#[derive(Clone, Copy)]
pub struct BandValues<'a> {
    /// At least two rising positions.
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// About where its top is.
    pub near: f64,
    /// About its FWHM.
    pub width: f64,
    /// The RMS noise at its top.
    pub noise: f64,
}

struct Summit {
    /// A fractional index.
    place: f64,
    height: f64,
    /// The index of the highest of the `smooth` values.
    top: usize,
    smooth: Vec<f64>,
    /// So many points on each side have given it.
    reach: usize,
}

impl BandValues<'_> {
    pub fn outline(&self) -> Outline {
        let last = self.x.len() - 1;
        let start = self.x.partition_point(|x| *x < self.near).clamp(1, last);
        let width_in_points = self.width / (self.x[start] - self.x[start - 1]);
        // A parabola's own error grows as the fourth power of its reach.
        let reach_share = (self.noise / self.y[start].abs()).powf(0.25).min(MAX_TOP_REACH);
        let reach = ((reach_share * width_in_points) as usize).min(last / 2);
        let sums = RunningSums::of(self.y);
        let mut summit = self.summit(&sums, start, width_in_points, reach);
        // A top that is sharper than a parabola shows in the height that fewer points give.
        while summit.reach > 0 {
            let sharper = self.summit(&sums, start, width_in_points, summit.reach / 2);
            if sharper.height - summit.height <= SHARPER_TOP * self.noise {
                break;
            }
            summit = sharper;
        }
        let Summit { place, height, top, smooth, reach } = summit;

        let half = (height / 2.0).min(smooth[top]);
        let flanks = Flanks::at_level(&smooth, top, half);
        let flank_reach = (FLANK_REACH * reach as f64) as usize;
        let refined = |flank: f64| {
            let fitted = self.fitted_flank(flank, half, flank_reach);
            let stays_on_its_side = (fitted - top as f64) * (flank - top as f64) > 0.0;
            self.x_at(if stays_on_its_side { fitted } else { flank })
        };
        let [half_below, half_above] = [flanks.left, flanks.right].map(|flank| flank.map(refined));
        let position = self.x_at(place);
        let fwhm = match (half_below, half_above) {
            (Some(below), Some(above)) => above - below,
            (Some(flank), None) | (None, Some(flank)) => 2.0 * (flank - position).abs(),
            (None, None) => self.x[last] - self.x[0],
        };
        Outline { position, height, half_below, half_above, fwhm }
    }

    /// The highest place within half a width of `start`, as the points within `reach` of it give it.
    fn summit(&self, sums: &RunningSums, start: usize, width_in_points: f64, reach: usize) -> Summit {
        let last = self.y.len() - 1;
        let smooth = running_mean(self.y, sums, reach / 2);
        let search = ((0.5 * width_in_points) as usize).saturating_add(1).min(last);
        let first = start.saturating_sub(search);
        let top = first + index_of_max(smooth[first..=(start + search).min(last)].iter().copied());
        let vertex = self
            .fitted_vertex(top, reach)
            .unwrap_or_else(|| vertex_of_three(&smooth, top, width_in_points < FEW_POINTS));
        Summit { place: top as f64 + vertex.offset, height: vertex.value, top, smooth, reach }
    }

    /// The vertex of the parabola through the points within `reach` of the top, if there are enough and it has one.
    fn fitted_vertex(&self, top: usize, reach: usize) -> Option<Vertex> {
        let vertex_about = |centre: usize| {
            let reach = Some(reach.min(centre).min(self.y.len() - 1 - centre)).filter(|reach| *reach >= 2)?;
            let vertex = fit_parabola(&self.y[centre - reach..=centre + reach])?;
            Some(Vertex { offset: centre as f64 + vertex.offset - top as f64, ..vertex })
        };
        let first = vertex_about(top)?;
        vertex_about((top as f64 + first.offset).round() as usize).or(Some(first))
    }

    /// Where the line through the points within `reach` of the fractional index `flank` crosses `level`.
    fn fitted_flank(&self, mut flank: f64, level: f64, reach: usize) -> f64 {
        for _ in 0..2 {
            let centre = flank.round() as usize;
            let reach = reach.min(centre).min(self.y.len() - 1 - centre);
            let line = fit_line((centre - reach..=centre + reach).map(|i| WeightedPoint::plain(i as f64, self.y[i])));
            let crossing = (level - line.intercept) / line.slope;
            if (crossing - centre as f64).abs() <= reach as f64 {
                flank = crossing;
            }
        }
        flank
    }

    /// The place on the axis of a fractional index.
    fn x_at(&self, place: f64) -> f64 {
        let left = (place as usize).min(self.x.len() - 2);
        self.x[left] + (self.x[left + 1] - self.x[left]) * (place - left as f64)
    }
}

/// `sums` are those of `values`.
fn running_mean(values: &[f64], sums: &RunningSums, reach: usize) -> Vec<f64> {
    if reach == 0 {
        return values.to_vec();
    }
    let mean_about = |index: usize| {
        let reach = reach.min(index).min(values.len() - 1 - index);
        sums.mean(index - reach..index + reach + 1)
    };
    (0..values.len()).map(mean_about).collect()
}

/// The top of the curve through the point `top` and its neighbours, or the middle of a top that is flat.
fn vertex_of_three(values: &[f64], top: usize, has_few_points: bool) -> Vertex {
    let height = values[top];
    let flat_steps = values[top..].iter().take_while(|value| **value == height).count().saturating_sub(1);
    if flat_steps > 1 || top == 0 || top == values.len() - 1 || values[top - 1].max(values[top + 1]) > height {
        return Vertex { offset: flat_steps as f64 / 2.0, value: height };
    }
    let [before, after] = [values[top - 1], values[top + 1]];
    if has_few_points && before.min(after) > MIN_NEIGHBOUR * height.abs() {
        let vertex = parabola_vertex(before.ln(), height.ln(), after.ln());
        return Vertex { value: vertex.value.exp(), ..vertex };
    }
    parabola_vertex(before, height, after)
}
