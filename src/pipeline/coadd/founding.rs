//! Finding, among scans that no group has taken, those that agree with each other.
//!
//! A fault can only make two scans differ more. So the pairs that differ least show how much good scans do, whether
//! they are many or few, and the group grows from the closest pair both ways in time.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::entry::Entry;
use super::flicker::Flicker;
use super::group::{Group, LATEST_MEMBERS, Tolerance};
use super::scatter::{Scatter, distance, least_variance, step_between};
use super::template::{AlignedScan, Template};
use crate::dsp::numerics::statistics::{median, median_of_known};
use crate::dsp::scan::power_profile::PowerProfile;
use crate::pipeline::scan::PreparedScan;

/// Each scan is paired with so many of those after it.
const PAIR_REACH: usize = 3;
/// A pair is close if it differs by at most so many times as much as the closest.
const CLOSENESS: f64 = 1.3;
/// So is one pair in so many, whatever it differs by.
const PAIRS_PER_CLOSE_PAIR: usize = 10;
/// The scatter is measured again from the members so far, and the group grown again, up to so many times.
const MAX_ROUNDS: usize = 4;
/// A gain may always differ by so many standard deviations of one gain's noise.
const GAIN_DEVIATIONS: f64 = 7.0;
/// A member is far quieter than the rest if it has under this share of their variance.
const QUIET_SHARE: f64 = 0.2;
/// With fewer stretches, one scan's variance is too uncertain to say so.
const LEAST_STRETCHES_FOR_VARIANCE: usize = 16;

/// The group of those of `entries` that agree best. They are of one kind, in order, and there is at least one.
/// If `takes_all`, the rest are forced into it.
pub fn found(entries: &[&Entry], takes_all: bool) -> Group {
    let scans: Vec<&PreparedScan> = entries.iter().map(|entry| &*entry.scan).collect();
    let mut pool = Pool::new(entries, Template::for_most_of(&scans));
    let mut group = pool.group();

    // The template was a guess, which the members can now better.
    let is_member = |index: usize| group.has_member(entries[index]);
    let is_template =
        |index: &usize| pool.aligned[*index].lag.abs() < 1e-6 && (pool.aligned[*index].gain - 1.0).abs() < 1e-9;
    let better_template = if pool.template.is_weak {
        pool.aligned.iter().any(|scan| scan.lag != 0.0).then(|| Template::of_mean(&group.mean()))
    } else {
        let is_from_member = (0..entries.len()).filter(is_template).any(is_member);
        (0..entries.len())
            .find(|index| is_member(*index))
            .filter(|_| !is_from_member)
            .map(|index| Template::of(scans[index]))
    };
    if let Some(template) = better_template {
        pool = Pool::new(entries, template);
        group = pool.group();
    }
    let members: Vec<&Entry> = entries.iter().copied().filter(|entry| group.has_member(entry)).collect();
    // Where some scans have a burst and some have none, the template may be of those that were left out.
    if members.len() < entries.len() && group.mean().burst.is_burst != group.template.burst.is_burst {
        group = found(&members, false);
    }
    if takes_all {
        for entry in entries {
            if !group.has_member(entry) {
                group.force_in(entry);
            }
        }
    }
    group
}

/// Two scans, by their places in the pool. The earlier comes first.
type Pair = [usize; 2];

/// Scans that each agree with a neighbour.
struct Chain {
    /// Their places in the pool, in order.
    members: Vec<usize>,
    /// The neighbours that agree.
    pairs: Vec<Pair>,
}

struct Pool<'a> {
    entries: &'a [&'a Entry],
    template: Arc<Template>,
    aligned: Vec<AlignedScan>,
    /// Of the pairs that have been compared so far.
    steps: BTreeMap<Pair, PowerProfile>,
    least_variance: f64,
}

impl<'a> Pool<'a> {
    fn new(entries: &'a [&'a Entry], template: Template) -> Self {
        let mut converter_steps: Vec<f64> = entries.iter().map(|entry| entry.scan.readings.step).collect();
        Self {
            entries,
            aligned: entries.iter().map(|entry| template.align(&entry.scan)).collect(),
            steps: BTreeMap::new(),
            least_variance: least_variance(&template, median(&mut converter_steps)),
            template: Arc::new(template),
        }
    }

    fn step(&mut self, pair: Pair) -> &PowerProfile {
        let [earlier, later] = pair.map(|index| &self.aligned[index]);
        self.steps.entry(pair).or_insert_with(|| step_between(later, earlier, &self.template))
    }

    fn group(&mut self) -> Group {
        let flicker = Flicker::of(&Vec::from_iter(self.aligned.iter().map(|scan| scan.gain)));
        let candidates = self.of_usual_strength(&flicker);
        let mut pairs = self.closest_pairs(&candidates);
        let seed = pairs.first().map_or(candidates[0], |[earlier, _]| *earlier);
        let mut members = vec![seed];
        let mut tolerance = self.tolerance_from(&pairs, flicker.tolerance);
        for round in 0..MAX_ROUNDS {
            let before = members.len();
            Chain { members, pairs } = self.grow_from(seed, &tolerance);
            if pairs.is_empty() || round > 0 && members.len() <= before {
                break;
            }
            tolerance = self.tolerance_from(&pairs, flicker.tolerance);
        }

        let first = members[0];
        let mut group =
            Group::new(Arc::clone(&self.template), tolerance, self.entries[first], self.aligned[first].clone());
        for index in &members[1..] {
            group.add(self.entries[*index], self.aligned[*index].clone());
        }
        group.quiet_member =
            self.quiet_member(&members, &group.tolerance.scatter).map(|index| self.entries[index].label.number);
        group
    }

    /// A pair's difference holds the mean of their variances, so three scans give the variance of each. Of two,
    /// the wings give an upper bound.
    fn quiet_member(&mut self, members: &[usize], scatter: &Scatter) -> Option<usize> {
        let quiet_variance = QUIET_SHARE * scatter.noise_variance;
        if quiet_variance < self.least_variance.max(scatter.inexactness())
            || scatter.stretches.len() < LEAST_STRETCHES_FOR_VARIANCE
            || members.len() < 2
        {
            return None;
        }
        let by_wings = members.iter().copied().find(|index| self.has_wings_under(*index, 2.0 * quiet_variance));
        let mut variance_of =
            |pair: Pair| median_of_known(self.step(pair).stretches.iter().copied()).unwrap_or(f64::NAN);
        by_wings.or_else(|| {
            members.array_windows().find_map(|&[first, second, third]| {
                let opposite = [[second, third], [first, third], [first, second]].map(&mut variance_of);
                let own_variances = opposite.map(|of_others| opposite.iter().sum::<f64>() - 2.0 * of_others);
                [first, second, third]
                    .into_iter()
                    .zip(own_variances)
                    .find(|(_, variance)| *variance < quiet_variance)
                    .map(|(index, _)| index)
            })
        })
    }

    /// The survey is quick, but goes by the range, and so understates noise that has a bound.
    fn has_wings_under(&self, index: usize, variance: f64) -> bool {
        let scan = &self.aligned[index];
        let measured = || median_of_known(self.template.division.profile(&scan.samples, &scan.covered).stretches);
        self.entries[index].scan.survey.wing_rms().powi(2) < variance && measured().is_some_and(|own| own < variance)
    }

    fn of_usual_strength(&self, flicker: &Flicker) -> Vec<usize> {
        let mut wings: Vec<f64> = self.entries.iter().map(|entry| entry.scan.survey.wing_rms()).collect();
        let noise = self.template.gain_error(median(&mut wings).powi(2));
        let reach = flicker.tolerance.max(flicker.spread).max(GAIN_DEVIATIONS * noise);
        (0..self.aligned.len())
            .filter(|index| (self.aligned[*index].gain - flicker.usual_gain).abs() <= reach)
            .collect()
    }

    /// The very closest comes first.
    fn closest_pairs(&mut self, candidates: &[usize]) -> Vec<Pair> {
        let mut distances = Vec::new();
        for (place, earlier) in candidates.iter().enumerate() {
            for later in candidates.iter().skip(place + 1).take(PAIR_REACH) {
                let overlaps =
                    2 * self.aligned[*earlier].shared_with(&self.aligned[*later]).len() > self.template.len();
                if overlaps {
                    let least = self.least_variance;
                    distances.push(([*earlier, *later], distance(self.step([*earlier, *later])).max(least)));
                }
            }
        }
        distances.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        let least = distances.first().map_or(0.0, |(_, distance)| *distance);
        let close = distances.iter().take_while(|(_, distance)| *distance <= CLOSENESS * least).count();
        distances.truncate(close.max(distances.len() / PAIRS_PER_CLOSE_PAIR));
        distances.into_iter().map(|(pair, _)| pair).collect()
    }

    /// Without any pair, the noise is taken to be all that the wings hold.
    fn tolerance_from(&self, pairs: &[Pair], flicker: f64) -> Tolerance {
        let wings = self.entries[0].scan.survey.wing_rms().powi(2);
        let signal = &self.template.signal;
        let assumed =
            PowerProfile { stretches: vec![wings; signal.stretches.len()], bands: vec![wings; signal.bands.len()] };
        let steps =
            if pairs.is_empty() { vec![&assumed] } else { pairs.iter().map(|pair| &self.steps[pair]).collect() };
        let scatter = Scatter::of(&steps, &self.template, self.least_variance);
        let gain = flicker.max(GAIN_DEVIATIONS * self.template.gain_error(scatter.noise_variance));
        Tolerance { scatter: Arc::new(scatter), gain }
    }

    /// The scans that can be reached from `seed` by steps within the tolerance.
    fn grow_from(&mut self, seed: usize, tolerance: &Tolerance) -> Chain {
        let mut members = vec![seed];
        let mut pairs = Vec::new();
        for index in (seed + 1..self.aligned.len()).chain((0..seed).rev()) {
            let place = members.partition_point(|member| *member < index);
            let mut nearest = members.clone();
            nearest.sort_by_key(|member| member.abs_diff(index));
            let mut to_nearest =
                nearest.into_iter().take(LATEST_MEMBERS).map(|member| [member.min(index), member.max(index)]);
            let allowed = to_nearest.find(|&[earlier, later]| {
                tolerance.allows_gains(&self.aligned[later], &self.aligned[earlier])
                    && tolerance.scatter.allows(self.step([earlier, later]))
            });
            if let Some(pair) = allowed {
                members.insert(place, index);
                pairs.push(pair);
            }
        }
        Chain { members, pairs }
    }
}
