//! When the measurements of `record` begin. The caller tells the time, so tests need no clock.
//!
//! With `--every`, the times are whole intervals after the first scan. One that cannot be kept is skipped, and is never
//! made up for.

use std::time::Duration;

use crate::model::Role;
use crate::model::text::counted;
use crate::snapshot::ScheduleProgress;

/// A measurement may begin late by this share of the interval.
const LATENESS: f64 = 0.25;
/// A busy computer can be so late, whatever the interval.
const MIN_LATENESS: Duration = Duration::from_millis(100);

/// What `record` was told to measure.
#[derive(Debug, Clone)]
pub struct Plan {
    pub role: Role,
    pub name: String,
    /// The complete scans in a measurement; without it, the one measurement has no end.
    pub scans: Option<u64>,
    pub every: Option<Duration>,
    pub repeat: Option<u32>,
}

impl Plan {
    /// How many measurements to make, unless they go on without end.
    pub fn measurements(&self) -> Option<u32> {
        if self.every.is_some() { self.repeat } else { Some(1) }
    }
}

/// A measurement that has been begun.
#[derive(Clone, Copy, Default)]
struct Attempt {
    first_scan_at: Option<Duration>,
    had_outage: bool,
    /// Whether that came after its first scan.
    was_interrupted: bool,
}

/// What there is to say of a measurement that is complete.
#[derive(Debug, PartialEq)]
pub enum Remark {
    /// An outage came between its scans, which took so long in all, and more than the interval.
    Interrupted(Duration),
    /// It is the first to show that the interval is too short.
    LongerThanInterval(Duration),
}

/// All times are from the start of the run.
pub struct Schedule {
    pub plan: Plan,
    /// When the first scan began.
    origin: Option<Duration>,
    /// The measurement that is under way, or else the next, is due so many intervals after that.
    slot: u64,
    attempt: Option<Attempt>,
    made: u32,
    /// The least that the scans of a measurement have taken.
    shortest: Option<Duration>,
    /// The times that have been skipped since the user was last told.
    skipped: u64,
}

impl Schedule {
    pub fn new(plan: Plan) -> Self {
        Self { plan, origin: None, slot: 0, attempt: None, made: 0, shortest: None, skipped: 0 }
    }

    pub fn is_measuring(&self) -> bool {
        self.attempt.is_some()
    }

    pub fn is_done(&self) -> bool {
        self.plan.measurements() == Some(self.made)
    }

    fn interval(&self) -> Duration {
        self.plan.every.unwrap_or_default()
    }

    fn allowed_lateness(&self) -> Duration {
        self.interval().mul_f64(LATENESS).max(MIN_LATENESS)
    }

    fn due_at(&self) -> Duration {
        self.origin.unwrap_or_default() + self.interval().mul_f64(self.slot as f64)
    }

    /// Whether the scans take longer than the interval, so that each measurement follows the last at once.
    fn is_back_to_back(&self) -> bool {
        self.shortest.is_some_and(|shortest| shortest >= self.interval()) || self.interval().is_zero()
    }

    /// Skips the times that are before `earliest`.
    fn skip_until(&mut self, earliest: Duration) {
        if self.is_back_to_back() || self.origin.is_none() {
            return;
        }
        let missed = earliest.saturating_sub(self.due_at()).div_duration_f64(self.interval()).ceil() as u64;
        self.slot += missed;
        self.skipped += missed;
    }

    /// How long there is until the next measurement. It is zero when that is to be begun.
    pub fn time_to_next(&mut self, now: Duration) -> Duration {
        self.skip_until(now.saturating_sub(self.allowed_lateness()));
        if self.is_back_to_back() { Duration::ZERO } else { self.due_at().saturating_sub(now) }
    }

    pub fn begin(&mut self) {
        self.attempt = Some(Attempt::default());
    }

    /// Follows the measurement that is under way.
    pub fn observe(&mut self, now: Duration, has_first_scan: bool, is_outage: bool) {
        let Some(attempt) = &mut self.attempt else { return };
        attempt.had_outage |= is_outage;
        attempt.was_interrupted |= is_outage && attempt.first_scan_at.is_some();
        if has_first_scan {
            attempt.first_scan_at.get_or_insert(now);
            self.origin.get_or_insert(now);
        }
    }

    /// Gives up a measurement whose time has passed without a scan; `false` if it is not such a one.
    pub fn call_off_if_missed(&mut self, now: Duration) -> bool {
        let has_no_scan = self.attempt.is_some_and(|attempt| attempt.first_scan_at.is_none());
        let is_late = self.origin.is_some() && now > self.due_at() + self.allowed_lateness();
        self.attempt.take_if(|_| has_no_scan && is_late).is_some()
    }

    /// The words for the times that were skipped before the measurement that is under way, once it has a scan.
    pub fn take_skipped(&mut self) -> Option<String> {
        self.attempt?.first_scan_at?;
        let skipped = std::mem::take(&mut self.skipped);
        (skipped > 0).then(|| format!("skipped {} that could not begin on time", counted(skipped, "measurement")))
    }

    /// The measurement that was under way has all its scans.
    pub fn complete(&mut self, now: Duration) -> Option<Remark> {
        let attempt = self.attempt.take()?;
        let first_scan_at = attempt.first_scan_at.unwrap_or(now);
        let length = now.saturating_sub(first_scan_at);
        let was_late = attempt.had_outage || first_scan_at >= self.due_at() + self.interval();
        let was_back_to_back = self.is_back_to_back();
        self.made += 1;
        self.slot += 1;
        if was_back_to_back && !self.interval().is_zero() {
            // The times go by, and none is missed.
            let since_origin = now.saturating_sub(self.origin.unwrap_or_default());
            self.slot = since_origin.div_duration_f64(self.interval()).ceil() as u64;
        }
        if !attempt.was_interrupted {
            self.shortest = Some(self.shortest.map_or(length, |shortest| shortest.min(length)));
        }
        if was_late {
            // The next is not to follow on its heels.
            self.skip_until(first_scan_at + self.interval().mul_f64(1.0 - LATENESS));
        }

        if attempt.was_interrupted && self.plan.every.is_some_and(|every| length > every) {
            return Some(Remark::Interrupted(length));
        }
        (self.is_back_to_back() && !was_back_to_back && !self.is_done()).then_some(Remark::LongerThanInterval(length))
    }

    pub fn progress(&self, now: Duration) -> ScheduleProgress {
        let is_waiting = !self.is_measuring() && !self.is_done();
        ScheduleProgress { next_in: is_waiting.then(|| self.due_at().saturating_sub(now)), is_done: self.is_done() }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    /// When six measurements begin, in ms, if each takes `length` of a sampler that is away during `outage`.
    /// With `is_unplugged` the outage is known for what it is, and else the sampler only falls silent.
    fn starts(every: u64, length: u64, outage: Range<u64>, is_unplugged: bool) -> Vec<u64> {
        let every = Some(Duration::from_millis(every));
        let mut schedule =
            Schedule::new(Plan { role: Role::Sample, name: String::new(), scans: Some(1), every, repeat: Some(6) });
        let mut starts = Vec::new();
        let mut measured = 0;
        for time in (0..).step_by(10) {
            let now = Duration::from_millis(time);
            if schedule.is_measuring() && measured >= length {
                schedule.complete(now);
            }
            if schedule.is_done() {
                break;
            }
            if !schedule.is_measuring() && schedule.time_to_next(now).is_zero() {
                schedule.begin();
                measured = 0;
            }
            let is_away = outage.contains(&time);
            if schedule.is_measuring() && !is_away {
                starts.extend((measured == 0).then_some(time));
                measured += 10;
            }
            schedule.observe(now, measured > 0, is_away && is_unplugged);
            if is_away && is_unplugged {
                schedule.call_off_if_missed(now);
            }
        }
        starts
    }

    #[test]
    fn the_times_count_from_the_first_scan() {
        assert_eq!(starts(1000, 200, 0..0, false), [0, 1000, 2000, 3000, 4000, 5000]);
        assert_eq!(starts(1000, 200, 0..3300, false), [3300, 4300, 5300, 6300, 7300, 8300]);
    }

    #[test]
    fn the_times_in_an_outage_are_skipped_and_not_made_up_for() {
        assert_eq!(starts(1000, 200, 1500..4600, true), [0, 1000, 5000, 6000, 7000, 8000]);
        assert_eq!(starts(1000, 200, 1100..4600, true), [0, 1000, 5000, 6000, 7000, 8000]);
        assert_eq!(starts(1000, 200, 1100..4600, false), [0, 1000, 5000, 6000, 7000, 8000]);
        // A silent sampler may only be slow, so it is waited for. The next time, 5000, would be too soon after.
        assert_eq!(starts(1000, 200, 1500..4600, false), [0, 1000, 4600, 6000, 7000, 8000]);
    }

    #[test]
    fn a_short_outage_only_delays_a_measurement() {
        assert_eq!(starts(1000, 200, 1900..2200, true), [0, 1000, 2200, 3000, 4000, 5000]);
    }

    #[test]
    fn measurements_that_are_longer_than_the_interval_follow_each_other_at_once() {
        assert_eq!(starts(1000, 1400, 0..0, false), [0, 1400, 2800, 4200, 5600, 7000]);
        assert_eq!(starts(0, 100, 0..0, false), [0, 100, 200, 300, 400, 500]);
    }
}
