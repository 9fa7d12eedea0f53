//! Telling from its difference to a good scan what has happened to a bad one.

use std::ops::Range;

use super::group::Group;
use super::reason::Reason;
use super::rules::{Rules, ScanKind};
use super::scatter::{Cell, difference};
use super::template::{AlignedScan, Landmark};
use crate::dsp::numerics::statistics::{index_of_max, mean, median_of_known};
use crate::dsp::scan::disturbance::{inspect, starts_suddenly};
use crate::dsp::scan::freeze::run_around;
use crate::dsp::scan::power_profile::PowerProfile;
use crate::pipeline::scan::{Flaw, PreparedScan};

/// A scan with under this share of the others' signal, and no burst of its own, has none.
const NO_SIGNAL: f64 = 0.2;
/// In a piece of a scan, an excursion under this share of the others' burst is only their wing.
const SMALLEST_BURST: f64 = 0.05;
/// So many equal samples in a row are a freeze, where the others' differ.
const LEAST_FROZEN: usize = 8;
/// A coarse converter in the dark may rest on one value for a while, so there it takes so many.
const LEAST_FROZEN_IN_THE_DARK: usize = 100;
/// Up to so many lost samples are looked for, by shifting the next [`SHIFTED_SAMPLES`].
const MAX_LOST: isize = 300;
const SHIFTED_SAMPLES: usize = 512;
/// The shift must account for this share of what the scans differ by beyond their noise.
const EXPLAINED_BY_SHIFT: f64 = 0.75;
/// A difference is the same all along the path if no stretch has so many times the median one's.
const EVENNESS: f64 = 5.0;
/// Samples on each side of a disturbance's peak that show its shape.
const SHAPE_REACH: usize = 64;

/// Why `scan` is not one of `group`.
pub fn reason_against(scan: &PreparedScan, group: &Group, rules: &Rules) -> Reason {
    let own_flaw = scan.flaw.filter(|flaw| Some(*flaw) != group.kind().flaw);
    if !rules.lengths_agree(group.kind(), ScanKind::of(scan)) {
        let is_large_enough = scan.burst.amplitude > SMALLEST_BURST * group.template.burst.amplitude;
        let has_burst = scan.burst.is_burst && is_large_enough || group.template.landmark != Landmark::Burst;
        return Reason::WrongLength { own: scan.len(), others: group.kind().len, has_burst };
    }
    if let Some(flaw @ (Flaw::Spiked | Flaw::BeyondRange)) = own_flaw {
        return Reason::Flawed(flaw);
    }
    let found = Comparison::new(scan, group).reason();
    // A discharge can reach the converter's limit and rest there, and is then the cause.
    let is_off_the_burst = |at: usize| at.abs_diff(group.template.burst.index) > group.template.burst.width;
    match (own_flaw, &found) {
        (Some(Flaw::Frozen), Reason::Frozen { .. }) => found,
        (
            Some(Flaw::Clipped | Flaw::Disturbed | Flaw::Frozen),
            Reason::Discharge { at, .. } | Reason::Knock { at, .. } | Reason::Spike { at } | Reason::LevelJump { at },
        ) if is_off_the_burst(*at) => found,
        (Some(flaw), _) => Reason::Flawed(flaw),
        (None, Reason::OtherStrength { size }) if *size > 1.0 && scan.readings.is_at_usual_limit.contains(&true) => {
            Reason::Flawed(Flaw::Clipped)
        }
        (None, Reason::UnlikeItsNeighbours) => reason_by_itself(scan),
        (None, _) => found,
    }
}

/// What a scan shows by itself, for when there is no good one to compare it with.
pub fn reason_by_itself(scan: &PreparedScan) -> Reason {
    let disturbance = || inspect(&scan.samples, &scan.survey, scan.burst).disturbance;
    let of_disturbance = || disturbance().map(|found| Reason::Disturbed { at: found.index });
    scan.flaw.map(Reason::Flawed).or_else(of_disturbance).unwrap_or(Reason::UnlikeItsNeighbours)
}

struct Comparison<'a> {
    scan: &'a PreparedScan,
    group: &'a Group,
    aligned: AlignedScan,
    member: &'a AlignedScan,
    difference: Vec<f64>,
    step: PowerProfile,
    /// The stretches that differ by more than they may.
    offending: Vec<usize>,
}

impl<'a> Comparison<'a> {
    fn new(scan: &'a PreparedScan, group: &'a Group) -> Self {
        let aligned = group.template.align(scan);
        let member = &group.latest[0];
        let difference = difference(&aligned, member);
        let step = group.template.division.profile(&difference, &aligned.shared_with(member));
        let offending = over_the_limit(&step.stretches, &group.tolerance.scatter.stretches);
        Self { scan, group, aligned, member, difference, step, offending }
    }

    fn reason(&self) -> Reason {
        let found = self
            .lack_of_signal()
            .or_else(|| self.freeze())
            .or_else(|| self.hum_or_noise())
            .or_else(|| self.lost_samples());
        found.or_else(|| self.stall()).or_else(|| self.disturbance()).unwrap_or_else(|| self.other_light())
    }

    /// The scan's own index for one on the group's axis.
    fn own_index(&self, index: usize) -> usize {
        ((index as f64 + self.aligned.lag).round() as usize).min(self.scan.len() - 1)
    }

    fn stretch(&self, index: usize) -> Range<usize> {
        self.group.template.division.stretch(index)
    }

    fn strength(&self) -> f64 {
        self.aligned.gain / self.member.gain
    }

    fn has_other_strength(&self) -> bool {
        (self.aligned.gain - self.member.gain).abs() > self.group.tolerance.gain
    }

    fn lack_of_signal(&self) -> Option<Reason> {
        if 2 * self.aligned.shared_with(self.member).len() <= self.difference.len() {
            return Some(Reason::Displaced { samples: (self.aligned.lag - self.member.lag).abs().round() as usize });
        }
        let burst = self.group.template.burst;
        let is_faint = self.strength().abs() < NO_SIGNAL && self.scan.flaw != Some(Flaw::Frozen);
        let place = self.own_index(burst.index);
        let has_burst_there = self.scan.burst.is_burst && self.scan.burst.index.abs_diff(place) <= burst.width;
        if !is_faint || has_burst_there || self.group.template.landmark != Landmark::Burst {
            return None;
        }
        let run = run_around(&self.scan.samples, place);
        let is_frozen = run.len() >= LEAST_FROZEN_IN_THE_DARK;
        Some(if is_frozen { Reason::Frozen { from: run.start + 1 } } else { Reason::NoBurst })
    }

    fn freeze(&self) -> Option<Reason> {
        let step = self.scan.readings.step;
        let is_flagged = self.scan.flaw == Some(Flaw::Frozen);
        if !is_flagged && self.has_other_strength() {
            return None;
        }
        let suspects = if is_flagged { Vec::from_iter(0..self.step.stretches.len()) } else { self.offending.clone() };
        suspects.iter().flat_map(|stretch| self.stretch(*stretch).step_by(LEAST_FROZEN)).find_map(|index| {
            let run = run_around(&self.scan.samples, self.own_index(index));
            let others = &self.member.samples[index..self.difference.len().min(index + run.len())];
            let changes = others.array_windows().filter(|[one, next]| (next - one).abs() > 0.5 * step).count();
            let extremes = self.scan.readings.extremes;
            let is_at_rail = [extremes.low, extremes.high].contains(&self.scan.samples[run.start]);
            (run.len() >= LEAST_FROZEN && changes >= LEAST_FROZEN - 1 && 2 * changes > others.len() && !is_at_rail)
                .then_some(Reason::Frozen { from: run.start + 1 })
        })
    }

    fn hum_or_noise(&self) -> Option<Reason> {
        let scatter = &self.group.tolerance.scatter;
        if let Some(size) = self.group.noise_if_much_quieter(&self.aligned).filter(|_| !self.has_other_strength()) {
            return Some(Reason::Noise { size });
        }
        let overall = scatter.overall_ratio(&self.step);
        let is_even = self
            .step
            .stretches
            .iter()
            .zip(&scatter.stretches)
            .all(|(power, cell)| power.is_nan() || *power < cell.limit.max(EVENNESS * overall * cell.noise));
        let offends_in_a_band = !over_the_limit(&self.step.bands, &scatter.bands).is_empty();
        if !is_even || self.fades_from_burst() || !offends_in_a_band && !scatter.is_too_noisy(&self.step) {
            return None;
        }
        if let Some(frequency) = self.group.template.division.strongest_line(&self.difference) {
            return Some(Reason::Hum { frequency });
        }
        // The difference holds half the variance of each of the two.
        let is_noisy = scatter.is_too_noisy(&self.step) || !self.has_other_strength() && overall > 1.5;
        is_noisy.then(|| Reason::Noise { size: (2.0 * overall - 1.0).sqrt() })
    }

    /// Whether the difference is far larger near the burst than at the end of the path, as a sample's line makes it.
    fn fades_from_burst(&self) -> bool {
        let burst = self.group.template.burst.index;
        let mut stretches: Vec<usize> = (0..self.step.stretches.len()).collect();
        stretches.sort_by_key(|stretch| self.stretch(*stretch).start.abs_diff(burst));
        let noise = self.group.tolerance.scatter.noise_variance;
        let excess_in = |part: &[usize]| {
            median_of_known(part.iter().map(|stretch| self.step.stretches[*stretch] - noise)).unwrap_or(0.0)
        };
        let quarter = stretches.len().div_ceil(4);
        let near = excess_in(&stretches[..quarter]);
        near > 0.3 * noise && near > 3.0 * excess_in(&stretches[stretches.len() - quarter..])
    }

    /// After a lost sample the scan fits again if it is shifted. It is aligned on its burst, so a loss before that
    /// shifts its beginning.
    fn lost_samples(&self) -> Option<Reason> {
        if self.differs_on_both_sides() {
            return None;
        }
        let burst = self.group.template.burst.index;
        let shared = self.aligned.shared_with(self.member);
        let stretches = || self.offending.iter().map(|stretch| self.stretch(*stretch));
        let after_burst = stretches().find(|stretch| stretch.end > burst).and_then(|first| {
            let from = |start: usize| self.shift_that_fits(start..shared.end.min(start + SHIFTED_SAMPLES), 1);
            let count = from(first.end).or_else(|| from(first.start.max(burst)))?;
            Some(Reason::LostSamples { count, near: self.own_index(first.start.max(burst).midpoint(first.end)) })
        });
        let before_burst = || {
            let last = stretches().rfind(|stretch| stretch.start < burst)?;
            let up_to =
                |end: usize| self.shift_that_fits(shared.start.max(end.saturating_sub(SHIFTED_SAMPLES))..end, -1);
            let count = up_to(last.start).or_else(|| up_to(last.end.min(burst)))?;
            Some(Reason::LostSamples { count, near: self.own_index(last.start.midpoint(last.end.min(burst))) })
        };
        // Far from the burst the signal may rise above the noise in only a few places.
        let where_it_shows = || {
            let powers = self.offending.iter().map(|stretch| self.step.stretches[*stretch]);
            let worst = stretches().nth(index_of_max(powers))?;
            let (side, first) =
                if worst.start > burst { (1, stretches().next()?) } else { (-1, stretches().next_back()?) };
            let count = self.shift_that_fits(worst.start.max(shared.start)..worst.end.min(shared.end), side)?;
            Some(Reason::LostSamples { count, near: self.own_index(first.start.midpoint(first.end)) })
        };
        after_burst.or_else(before_burst).or_else(where_it_shows)
    }

    /// Whether the scan differs on both sides of the burst as other light does.
    fn differs_on_both_sides(&self) -> bool {
        let burst = self.group.template.burst;
        let starts = || self.offending.iter().map(|stretch| self.stretch(*stretch));
        starts().any(|stretch| stretch.end + burst.width < burst.index)
            && starts().any(|stretch| stretch.start > burst.index + burst.width)
    }

    /// The samples that must have been lost, for the scan to fit the member at `indices`. `side` is 1 after the
    /// burst, and −1 before it.
    fn shift_that_fits(&self, indices: Range<usize>, side: isize) -> Option<isize> {
        let ours = self.aligned.samples.get(indices.clone()).filter(|ours| ours.len() >= 32)?;
        // A loss within the burst spoils the measure of its strength.
        let strength = if self.has_other_strength() { 1.0 } else { self.strength() };
        let misfit = |shift: isize, strength: f64| {
            // Beyond what the member reaches, nothing accounts for the scan.
            let theirs =
                |index: usize| self.member.samples.get(index.wrapping_add_signed(side * shift)).unwrap_or(&0.0);
            let differences = indices.clone().zip(ours).map(|(index, ours)| ours - strength * theirs(index));
            differences.map(|difference| difference * difference).sum::<f64>() / ours.len() as f64
        };
        let unshifted = misfit(0, strength).min(misfit(0, self.strength()));
        let noise = 2.0 * self.group.tolerance.scatter.noise_variance;
        // The fringes of one line fit at many shifts, of which a small loss is the likeliest.
        let by_likelihood = (1..=MAX_LOST).chain((1..=MAX_LOST).map(|gained| -gained));
        let misfits: Vec<(isize, f64)> = by_likelihood.map(|shift| (shift, misfit(shift, strength))).collect();
        let least = misfits.iter().map(|(_, misfit)| *misfit).reduce(f64::min)?;
        let (shift, _) = *misfits.iter().find(|(_, misfit)| *misfit <= least + 0.3 * noise)?;
        let level = mean(ours);
        let has_signal =
            ours.iter().map(|value| (value - level).powi(2)).sum::<f64>() / ours.len() as f64 > 1.5 * least;
        (has_signal && unshifted > 1.5 * noise && unshifted - least > EXPLAINED_BY_SHIFT * (unshifted - noise))
            .then_some(shift)
    }

    fn stall(&self) -> Option<Reason> {
        let template = &self.group.template;
        let first = self.stretch(*self.offending.first()?);
        let own = template.division.profile(&self.aligned.samples, &self.aligned.covered);
        let shares = self.offending.iter().map(|stretch| own.stretches[*stretch] / template.signal.stretches[*stretch]);
        let spares_burst = first.start > template.burst.index + template.burst.width;
        (spares_burst && median_of_known(shares)? < 0.3).then(|| Reason::Stalled { from: self.own_index(first.start) })
    }

    /// Other light differs most at the burst, and alike on both sides of it.
    fn disturbance(&self) -> Option<Reason> {
        let burst = self.group.template.burst;
        let cells = &self.group.tolerance.scatter.stretches;
        let excess = |stretch: usize| self.step.stretches[stretch] - cells[stretch].usual;
        let worst = self.offending[..].get(index_of_max(self.offending.iter().map(|stretch| excess(*stretch))))?;
        let near = self.stretch(*worst);
        let earlier =
            &self.difference[near.start.saturating_sub(2 * SHAPE_REACH)..near.start.saturating_sub(SHAPE_REACH).max(1)];
        let level = mean(earlier);
        let around_worst =
            near.start.saturating_sub(SHAPE_REACH)..self.difference.len().min(near.end + SHAPE_REACH / 2);
        let peak =
            around_worst.start + index_of_max(self.difference[around_worst].iter().map(|value| (value - level).abs()));

        let image = (2 * burst.index).checked_sub(peak).filter(|image| *image < self.difference.len());
        let is_mirrored = image.is_some_and(|image| {
            let stretch = (image / self.stretch(0).len()).min(cells.len() - 1);
            (stretch.saturating_sub(1)..cells.len().min(stretch + 2)).any(|other| excess(other) > 0.25 * excess(*worst))
        });
        let is_at_burst = peak.abs_diff(burst.index) <= 2;
        let is_sudden = starts_suddenly(&self.difference, peak);
        if is_mirrored && (!is_sudden || is_at_burst && self.has_other_strength()) {
            return None;
        }

        let around = &self.difference[peak.saturating_sub(SHAPE_REACH)..self.difference.len().min(peak + SHAPE_REACH)];
        let height = self.difference[peak] - level;
        let large = || around.iter().map(|value| value - level).filter(|value| value.abs() > height.abs() / 2.0);
        let at = self.own_index(peak);
        let size = std::f64::consts::SQRT_2 * height.abs() / (burst.amplitude * self.member.gain.abs());
        let [before, after] = [&around[..around.len() / 8 + 1], &around[around.len() * 7 / 8..]].map(mean);
        Some(if (after - before).abs() > 0.6 * height.abs() {
            Reason::LevelJump { at }
        } else if large().count() == 1 {
            Reason::Spike { at }
        } else if large().all(|value| value * height > 0.0) {
            Reason::Discharge { at, size }
        } else {
            Reason::Knock { at, size }
        })
    }

    fn other_light(&self) -> Reason {
        let offends_in_a_band = !over_the_limit(&self.step.bands, &self.group.tolerance.scatter.bands).is_empty();
        if self.has_other_strength() {
            Reason::OtherStrength { size: self.strength() }
        } else if self.offending.is_empty() && !offends_in_a_band {
            Reason::UnlikeItsNeighbours
        } else {
            Reason::OtherSpectrum
        }
    }
}

fn over_the_limit(powers: &[f64], cells: &[Cell]) -> Vec<usize> {
    (0..cells.len()).filter(|index| powers[*index] > cells[*index].limit).collect()
}
