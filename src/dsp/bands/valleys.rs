//! Parting bands by straight lines, as is done by hand: a base from foot to foot, and a drop at each valley.

use std::collections::BTreeMap;

use super::band::{Band, LIMITS_IN_WIDTHS, Separation};
use super::layout::Layout;
use super::outline::BandValues;
use super::tops::Top;
use super::trace::{MeanPoint, UprightTrace};
use crate::dsp::numerics::curves::lower_hull;
use crate::dsp::numerics::statistics::{index_of_min, mean};
use crate::model::Interval;

/// A band that is so many times as wide as another is a part of its base.
const UNLIKE_WIDTHS: f64 = 5.0;
/// Limits depend on the width, and the width on the base between the limits. So many rounds settle both.
const ROUNDS: usize = 3;
/// In one round a width changes by this factor at most.
const MAX_WIDTH_CHANGE: f64 = 1.3;
/// The base at a foot is the mean of the points within this share of the FWHM.
const FOOT_REACH: f64 = 0.4;
/// In a valley it is that of those within this share.
const VALLEY_REACH: f64 = 0.1;
/// Bands share a base if they are less than so many times the sum of their widths apart.
const SHARED_BASE: f64 = 1.4;
/// On a hollow slope the base is the tangent below the band, looked for from so many widths on.
const NEAREST_FOOT: f64 = 1.0;
/// The slope is steep enough for that if the base falls by this share of the band's prominence.
const STEEP: f64 = 0.5;
/// So is any hollow that is deeper than this share, which the undershoot of a narrowed line is not.
const HOLLOW: f64 = 0.3;
/// The base bends at a place that lies below it by so many times its noise.
const PLAINLY_BELOW: f64 = 2.0;

/// The bands of all the tops. The narrowest are measured first and then taken off the spectrum, so a narrow band
/// stands on a broad one, and the broad one's area leaves it out.
pub fn by_valleys(layout: &Layout) -> Vec<Band> {
    let mut ground = layout.trace.clone();
    let mut bands = BTreeMap::new();
    for chain in layout.chains(UNLIKE_WIDTHS) {
        let [before, after] = [chain.before, chain.after].map(|place| place.map(|place| &layout.tops[place]));
        let own_bands = bands_of_chain(&ground, &layout.tops_at(&chain.places), before, after);
        for (place, band) in chain.places.into_iter().zip(own_bands) {
            ground.y[band.points.clone()].copy_from_slice(&band.base);
            bands.insert(place, band);
        }
    }
    bands.into_values().collect()
}

/// The bands of a `group` of tops, which lies between the tops `before` and `after`.
fn bands_of_chain(ground: &UprightTrace, group: &[Top], before: Option<&Top>, after: Option<&Top>) -> Vec<Band> {
    let first = &group[0];
    let last = &group[group.len() - 1];
    let mut borders = vec![before.map_or(0, |before| valley_between(ground, first, before))];
    borders.extend(group.array_windows().map(|[top, next]| valley_between(ground, top, next)));
    borders.push(after.map_or(ground.last(), |after| valley_between(ground, last, after)));

    let mut tops = group.to_vec();
    let mut bands = Vec::new();
    for _ in 0..ROUNDS {
        bands.clear();
        let distance = |top: &Top, next: &Top| ground.x[next.index] - ground.x[top.index];
        for cluster in tops.chunk_by(|top, next| distance(top, next) < SHARED_BASE * (top.width + next.width)) {
            let own_borders = &borders[bands.len()..=bands.len() + cluster.len()];
            bands.extend(Cluster { ground, tops: cluster, borders: own_borders }.bands());
        }
        for (top, band) in tops.iter_mut().zip(&bands) {
            top.width = band.outline.fwhm.clamp(top.width / MAX_WIDTH_CHANGE, top.width * MAX_WIDTH_CHANGE);
        }
    }
    bands
}

/// The index of the lowest place between two tops.
fn valley_between(ground: &UprightTrace, own: &Top, other: &Top) -> usize {
    let reach = VALLEY_REACH * own.width.min(other.width);
    let between = own.index.min(other.index)..=own.index.max(other.index);
    let stride = ((reach / ground.step_at(own.index)) as usize).max(1);
    let levels = between.clone().step_by(stride).map(|index| mean(&ground.y[ground.around(index, reach)]));
    between.start() + stride * index_of_min(levels)
}

/// Bands that share a base.
struct Cluster<'a> {
    ground: &'a UprightTrace,
    tops: &'a [Top],
    /// The valleys, or the ends, before each top and after the last.
    borders: &'a [usize],
}

/// The side of a band toward lower x, or toward higher.
const BELOW: f64 = -1.0;
const ABOVE: f64 = 1.0;

impl Cluster<'_> {
    fn bands(&self) -> Vec<Band> {
        let corners = self.corners_of_base();
        (0..self.tops.len()).map(|place| self.band(place, &corners)).collect()
    }

    /// The ground at `distance` from `top` on one `side`, or at its `border` if that comes first.
    fn foot(&self, top: &Top, side: f64, distance: f64, border: usize) -> MeanPoint {
        let top_x = self.ground.x[top.index];
        let border_x = self.ground.x[border];
        let room = side * (border_x - top_x);
        // A valley that lies beyond the band's flank may be only the lowest point of the noise.
        let reach = if room > 1.5 * top.width { FOOT_REACH } else { VALLEY_REACH } * top.width;
        self.ground.mean_near(top_x + side * distance.min(room), reach)
    }

    /// The base runs straight from foot to foot, but for the valleys that lie below that line.
    fn corners_of_base(&self) -> Vec<MeanPoint> {
        let (first, last) = (&self.tops[0], &self.tops[self.tops.len() - 1]);
        let (first_border, last_border) = (self.borders[0], self.borders[self.tops.len()]);
        let low_foot = |widths: f64| self.foot(first, BELOW, widths * first.width, first_border);
        let high_foot = |widths: f64| self.foot(last, ABOVE, widths * last.width, last_border);
        let (low, high) = (low_foot(LIMITS_IN_WIDTHS), high_foot(LIMITS_IN_WIDTHS));
        let nearer = (0..3).map(|step| NEAREST_FOOT + 0.5 * f64::from(step));
        let is_in_hollow = |foot: &MeanPoint, top: &Top| foot.y < chord_at(low, high, foot.x) - HOLLOW * top.prominence;
        let is_downhill = |foot: &MeanPoint, other: &MeanPoint, top: &Top| other.y - foot.y > STEEP * top.prominence;

        let mut candidates = vec![low];
        let low_feet = nearer.clone().rev().map(low_foot);
        candidates.extend(low_feet.filter(|foot| is_downhill(&low, &high, first) || is_in_hollow(foot, first)));
        for (top, valley) in self.tops.iter().zip(self.borders).skip(1) {
            candidates.push(self.ground.mean_near(self.ground.x[*valley], VALLEY_REACH * top.width));
        }
        let high_feet = nearer.map(high_foot);
        candidates.extend(high_feet.filter(|foot| is_downhill(&high, &low, last) || is_in_hollow(foot, last)));
        candidates.push(high);
        lower_hull(candidates, |[left, foot, right]| {
            foot.y + PLAINLY_BELOW * foot.noise < chord_at(left, right, foot.x)
        })
    }

    fn band(&self, place: usize, corners: &[MeanPoint]) -> Band {
        let ground = self.ground;
        let top = &self.tops[place];
        let top_x = ground.x[top.index];
        let next_corner = corners.partition_point(|corner| corner.x <= top_x).min(corners.len() - 1);
        let feet = [corners[next_corner.saturating_sub(1)], corners[next_corner]];
        let limits = Interval {
            low: feet[0].x.max(ground.x[self.borders[place]]),
            high: feet[1].x.min(ground.x[self.borders[place + 1]]),
        };
        let within = ground.between(limits.low, limits.high);
        let points = within.start.min(top.index - 1)..within.end.max(top.index + 2);

        let x = &ground.x[points.clone()];
        let base: Vec<f64> = x.iter().map(|x| chord_at(feet[0], feet[1], *x)).collect();
        let above_base: Vec<f64> = ground.y[points.clone()].iter().zip(&base).map(|(y, base)| y - base).collect();
        let noise = ground.noise[top.index];
        let outline = BandValues { x, y: &above_base, near: top_x, width: top.width, noise }.outline();

        let share = vec![1.0; points.len()];
        Band { points, base, above_base, share, noise_left_out: Vec::new(), outline, separation: Separation::ByValleys }
    }
}

fn chord_at(from: MeanPoint, to: MeanPoint, x: f64) -> f64 {
    if to.x > from.x { from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x) } else { from.y }
}
