//! Finding the tops of the bands that stand out from the noise, each with a first figure for its width.
//!
//! A width comes from the top's *rise*: its height above the mean of the two places at some distance on either
//! side. That grows with the distance until it has passed the band's flanks, and no offset or slope changes it.

use super::prominence::{Maximum, maxima};
use super::trace::UprightTrace;
use crate::dsp::numerics::statistics::{RunningSums, index_of_max, index_of_min, median_of_known};

/// A maximum is looked at if it stands so many times the noise above its valley. Noise alone often does.
const LEAST_PROMINENCE: f64 = 6.0;
/// It is a band whatever its shape if it stands so many times the noise above it. Noise alone never does.
const SURE_PROMINENCE: f64 = 11.0;
/// Between the two, it must stand so many standard deviations above the ground on its sides.
const SIGNIFICANCE: f64 = 5.7;
/// From this prominence on, the ground on one side is enough.
const LIKELY_PROMINENCE: f64 = 7.5;
/// A rise gives a width from so many standard deviations on.
const LEAST_RISE: f64 = 4.0;
/// A prominence exceeds the rise of a lone band by up to so many times the noise, since its valley is a dip of that.
const NOISE_IN_PROMINENCE: f64 = 4.5;
/// A rise that falls short by more needs so many standard deviations.
const SIGNIFICANCE_ON_A_BAND: f64 = 7.0;
/// A prominence below this share of the height is the rounding of the arithmetic.
const ROUNDING: f64 = 1e-12;
/// The flanks have been passed where twice the distance gives less than so many times the rise.
const STALLED: f64 = 1.5;
/// A rise below this share of the prominence is a ripple on a band's top.
const RIPPLE_SHARE: f64 = 0.03;
/// One below this share must be so many times the median of the bumps at so many places on each side.
const SMALL_TIP: f64 = 0.2;
const OVER_NEIGHBOURS: f64 = 9.0;
const NEIGHBOURS_EACH_SIDE: usize = 5;
/// So many distances are tried from one to its double.
const STEPS_PER_DOUBLING: usize = 2;
/// A mean over so many points on each side leaves a band its width, if that is so many times as many.
const MIN_WIDTH_IN_REACHES: usize = 5;
/// A broad band under a top has at least so many times the top's own rise.
const BROAD_RISE: f64 = 2.0;
/// It is no step, and so stands at most so many times as high above its lower side as above the mean of both.
const MAX_BROAD_TILT: f64 = 1.3;
/// It is a band of its own if the tops on it are so many times narrower.
const BROAD_WIDTH: f64 = 5.0;
/// They must also have no more than this share of its area, or it is only what they add up to.
const MAX_AREA_ON_BROAD: f64 = 0.25;
/// A top whose rise is under this share of its height above the valleys toward its neighbours is the tip of a band.
const TIP_SHARE: f64 = 0.45;
/// A neighbour has at least this share of its prominence.
const NEIGHBOUR_SHARE: f64 = 0.03;

#[derive(Debug, Clone, Copy)]
pub struct Top {
    pub index: usize,
    /// A first figure for the FWHM, in the unit of x.
    pub width: f64,
    /// Its value.
    pub level: f64,
    /// How far it stands above the valley that parts it from higher ground.
    pub prominence: f64,
}

/// The noise that a prominence is judged by. In absorbance, the geometric mean of the noise at the top and in the
/// valley gives what the transmittance would. A valley that is noisier than the top may lie far away.
fn noise_between(trace: &UprightTrace, maximum: Maximum) -> f64 {
    let at_top = trace.noise[maximum.index];
    if trace.noise[maximum.valley] >= at_top {
        return at_top;
    }
    let through_logarithm = at_top * 10f64.powf(trace.y[maximum.valley] - trace.y[maximum.index]);
    (at_top * trace.noise[maximum.valley].max(through_logarithm)).sqrt()
}

/// The tops of the bands, in order.
pub fn find_tops(trace: &UprightTrace) -> Vec<Top> {
    let stands_out = |maximum: &Maximum| {
        let height = trace.y[maximum.index];
        let prominence = height - trace.y[maximum.valley];
        prominence > ROUNDING * height.abs() && prominence > LEAST_PROMINENCE * noise_between(trace, *maximum)
    };
    let finder = TopFinder { trace, sums: RunningSums::of(&trace.y), noise_sums: RunningSums::of(&trace.noise) };
    let candidates: Vec<Candidate> =
        maxima(&trace.y).filter(stands_out).filter_map(|maximum| finder.examine(maximum)).collect();
    let mut tops = Vec::new();
    for (place, own) in candidates.iter().enumerate() {
        let broad = own.broad.filter(|broad| is_band_of_its_own(trace, broad, &candidates, place));
        match broad.or_else(|| finder.body_under(&candidates, place)) {
            Some(under) if under.width > BROAD_WIDTH * own.top.width => {
                tops.extend([Top { prominence: own.rise, ..own.top }, under]);
            }
            under => tops.push(under.unwrap_or(own.top)),
        }
    }
    tops.sort_by_key(|top| top.index);
    without_twins(trace, tops)
}

/// Whether `broad`, which lies under the top at `place`, is more than the sum of the tops that stand on it.
fn is_band_of_its_own(trace: &UprightTrace, broad: &Top, candidates: &[Candidate], place: usize) -> bool {
    let is_on_it = |other: &&Candidate| (trace.x[other.top.index] - trace.x[broad.index]).abs() < 0.7 * broad.width;
    let before = candidates[..place].iter().rev().take_while(is_on_it);
    let on_it = before.chain([&candidates[place]]).chain(candidates[place + 1..].iter().take_while(is_on_it));
    let area_on_it: f64 = on_it.clone().map(|other| other.rise * other.top.width).sum();
    let are_narrow = on_it.clone().all(|other| BROAD_WIDTH * other.top.width < broad.width);
    are_narrow && area_on_it < MAX_AREA_ON_BROAD * broad.prominence * broad.width
}

/// Two peaks of noise on one broad band can both lead to that band.
fn without_twins(trace: &UprightTrace, mut tops: Vec<Top>) -> Vec<Top> {
    tops.dedup_by(|later, earlier| {
        let narrower = later.width.min(earlier.width);
        let are_alike = 3.0 * narrower > later.width.max(earlier.width);
        let are_twins = are_alike && trace.x[later.index] - trace.x[earlier.index] < 0.5 * narrower;
        if are_twins && later.prominence > earlier.prominence {
            *earlier = *later;
        }
        are_twins
    });
    tops
}

/// What one maximum has led to.
struct Candidate {
    top: Top,
    /// Its height above the ground on its sides.
    rise: f64,
    /// A broader band that it seems to stand on.
    broad: Option<Top>,
}

#[derive(Clone, Copy, Default)]
struct Rise {
    /// In points.
    distance: usize,
    height: f64,
    above_lower_side: f64,
    /// The RMS noise of that height.
    noise: f64,
}

/// The trace, with what it takes to have the mean of any stretch at once.
struct TopFinder<'a> {
    trace: &'a UprightTrace,
    sums: RunningSums,
    noise_sums: RunningSums,
}

impl TopFinder<'_> {
    fn examine(&self, maximum: Maximum) -> Option<Candidate> {
        let Maximum { index, valley } = maximum;
        let level = self.trace.y[index];
        let prominence = level - self.trace.y[valley];
        let is_sure = prominence > SURE_PROMINENCE * noise_between(self.trace, maximum);

        let rises = self.rises(index, 2 * index.abs_diff(valley));
        let at_double = |step: usize| rises[step + STEPS_PER_DOUBLING].height;
        let has_stalled = |step: &usize| {
            rises[*step].height > RIPPLE_SHARE * prominence && at_double(*step) < STALLED * rises[*step].height
        };
        let stalls: Vec<usize> = (0..rises.len() - STEPS_PER_DOUBLING).filter(has_stalled).collect();
        let full_rise = |step: usize| rises[step].height.max(at_double(step));
        let top_at = |step: usize| {
            let half_width = distance_at(&rises, full_rise(step) / 2.0);
            let index = self.middle_of_top(index, half_width);
            Top { index, width: 2.0 * half_width * self.trace.step_at(index), level, prominence }
        };

        // The highest point of a weak and broad band is a peak of its noise, which must not pass for the band.
        let is_own = |step: &&usize| {
            let stands_on_more = prominence - full_rise(**step) > NOISE_IN_PROMINENCE * self.trace.noise[index];
            let least = if stands_on_more { SIGNIFICANCE_ON_A_BAND } else { LEAST_RISE };
            let rise = rises[**step];
            let is_small_tip = rise.height < SMALL_TIP * prominence;
            rise.height > least * rise.noise && !(is_small_tip && self.is_like_its_neighbours(index, rise))
        };
        let own_step = stalls.iter().find(is_own);
        // Between two neighbours only the rise can tell, and only of a top that is wider than a peak of the noise.
        let rises_clearly = own_step.map(|step| rises[*step]).is_some_and(|rise| {
            rise.height > SIGNIFICANCE * rise.noise && rise.distance as f64 > self.trace.points_sharing_noise.max(2.0)
        });
        let candidate = match own_step {
            Some(&step) => {
                let broad_step = stalls.iter().find(|later| rises[**later].height > BROAD_RISE * full_rise(step));
                let broad_step =
                    broad_step.filter(|step| rises[**step].above_lower_side < MAX_BROAD_TILT * rises[**step].height);
                Candidate { top: top_at(step), rise: full_rise(step), broad: broad_step.map(|&step| top_at(step)) }
            }
            None => Candidate { top: self.top_from_flanks(maximum), rise: prominence, broad: None },
        };
        (is_sure || rises_clearly || self.stands_above_its_sides(&candidate.top, maximum)).then_some(candidate)
    }

    /// Whether the points near `index` go up and down nearly as much as its `rise`. The top of a band can be noisier
    /// than its surroundings, as when photons are counted.
    fn is_like_its_neighbours(&self, index: usize, rise: Rise) -> bool {
        let (y, lag) = (&self.trace.y, rise.distance);
        let bump_at = |centre: usize| {
            Some((y.get(centre)? - y.get(centre.checked_sub(lag)?)?.midpoint(*y.get(centre + lag)?)).abs())
        };
        let centres =
            (2..=NEIGHBOURS_EACH_SIDE + 1).flat_map(|step| [index.checked_sub(step * lag), Some(index + step * lag)]);
        median_of_known(centres.flatten().filter_map(bump_at))
            .is_some_and(|usual| rise.height < OVER_NEIGHBOURS * usual)
    }

    /// The band that the top at `place` is only the tip of, if it is far higher above its valleys than its own rise.
    fn body_under(&self, candidates: &[Candidate], place: usize) -> Option<Top> {
        let Candidate { top, rise, .. } = &candidates[place];
        if *rise > TIP_SHARE * top.prominence {
            return None;
        }
        let y = &self.trace.y;
        let is_neighbour = |other: &&Candidate| other.top.prominence > NEIGHBOUR_SHARE * top.prominence;
        let before = candidates[..place].iter().rfind(is_neighbour).map_or(0, |other| other.top.index);
        let after = candidates[place + 1..].iter().find(is_neighbour).map_or(y.len() - 1, |other| other.top.index);
        let lowest_in = |from: usize, to: usize| Some(from + index_of_min(y.get(from..=to)?.iter().copied()));
        let valleys = [lowest_in(before, top.index)?, lowest_in(top.index, after)?];
        let valley = valleys[index_of_max(valleys.iter().map(|valley| y[*valley]))];
        let body = self.top_from_flanks(Maximum { index: top.index, valley });
        (*rise < TIP_SHARE * body.prominence).then_some(Top { width: body.width, index: body.index, ..*top })
    }

    /// The top whose flanks lie halfway down to the valley, in the trace smoothed by as much as that width allows.
    /// It serves where a neighbour spoils the rise.
    fn top_from_flanks(&self, maximum: Maximum) -> Top {
        let Maximum { index, valley } = maximum;
        let len = self.trace.y.len();
        let smoothed =
            |centre: usize, reach: usize| self.sums.mean(centre.saturating_sub(reach)..(centre + reach + 1).min(len));
        let distance = index.abs_diff(valley);
        let flanks_with = |reach: usize| {
            let half = smoothed(index, reach).midpoint(smoothed(valley, reach));
            let is_above = |point: &usize| smoothed(*point, reach) > half;
            let before = (0..index).rev().take(2 * distance).take_while(is_above).count();
            let after = (index + 1..len).take(2 * distance).take_while(is_above).count();
            (before + after >= MIN_WIDTH_IN_REACHES * reach).then_some([before, after])
        };
        let mut reaches = std::iter::successors(Some(distance / 4), |reach| (*reach > 0).then_some(reach * 2 / 3));
        let [before, after] = reaches.find_map(flanks_with).unwrap_or_default();
        let middle = (index - before).midpoint(index + after).clamp(1, len - 2);
        let level = self.trace.y[index];
        let width = (before + after + 1) as f64 * self.trace.step_at(index);
        Top { index: middle, width, level, prominence: level - self.trace.y[valley] }
    }

    /// The rises of the point `centre` at growing distances, up to twice `reach` or a little more.
    fn rises(&self, centre: usize, reach: usize) -> Vec<Rise> {
        let distance_of = |step: usize| 2f64.powf(step as f64 / STEPS_PER_DOUBLING as f64).round() as usize;
        let steps = (0..).take_while(|step| distance_of(*step) <= reach).count() + STEPS_PER_DOUBLING + 1;
        let rise_at = |distance: usize| self.rise(centre, distance / 4, distance - distance / 4, distance / 2 + 1);
        (0..steps).map(|step| rise_at(distance_of(step))).collect()
    }

    /// The mean within `top_reach` of `centre`, over that of the `side_len` points that start at `gap` on each side.
    /// A side that would lie beyond an end is moved back to it.
    fn rise(&self, centre: usize, top_reach: usize, gap: usize, side_len: usize) -> Rise {
        let len = self.trace.y.len();
        let top = centre.saturating_sub(top_reach)..(centre + top_reach + 1).min(len);
        let left_end = (centre + 1).saturating_sub(gap).max(1);
        let right_start = (centre + gap).min(len - 1);
        let left = left_end.saturating_sub(side_len)..left_end;
        let right = right_start..(right_start + side_len).min(len);
        let [top_noise, left_noise, right_noise] = [&top, &left, &right]
            .map(|points| self.noise_sums.mean(points.clone()) * self.trace.noise_factor(points.len()));
        let [top, left, right] = [top, left, right].map(|points| self.sums.mean(points));
        Rise {
            distance: gap + side_len / 2,
            height: top - left.midpoint(right),
            above_lower_side: top - left.min(right),
            noise: top_noise.hypot(left_noise.hypot(right_noise) / 2.0),
        }
    }

    /// Where the band is highest once it is smoothed and its slope is taken out, which noise moves less than `index`.
    fn middle_of_top(&self, index: usize, half_width: f64) -> usize {
        let reach = (half_width / 2.0) as usize;
        let near = index.saturating_sub(reach).max(1)..(index + reach + 1).min(self.trace.last());
        near.start + index_of_max(near.map(|centre| self.rise(centre, reach, 2 * reach + 1, reach + 1).height))
    }

    fn stands_above_its_sides(&self, top: &Top, maximum: Maximum) -> bool {
        let width = top.width / self.trace.step_at(top.index);
        let gap = (1.2 * width).ceil() as usize;
        let side_len = width.max(8.0 * self.trace.points_sharing_noise) as usize;
        let rise = self.rise(top.index, (width / 3.0) as usize, gap, side_len);
        // A strong neighbour lifts one side. The valley shows that the top stands out on that side all the same.
        let has_deep_valley = top.prominence > LIKELY_PROMINENCE * noise_between(self.trace, maximum);
        let height = if has_deep_valley { rise.above_lower_side } else { rise.height };
        // A mean of many points is significant at a height at which it is only the baseline's wander.
        height > SIGNIFICANCE * rise.noise && height > LEAST_PROMINENCE / 2.0 * self.trace.noise[top.index]
    }
}

/// The distance in points at which the rise first reaches `height`.
fn distance_at(rises: &[Rise], height: f64) -> f64 {
    let mut before = Rise::default();
    for rise in rises {
        if rise.height >= height {
            let share = (height - before.height) / (rise.height - before.height);
            return before.distance as f64 + share * (rise.distance - before.distance) as f64;
        }
        before = *rise;
    }
    before.distance as f64 / 4.0
}
