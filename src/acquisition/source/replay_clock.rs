//! The pace of a replay.

use std::time::Instant;

/// A longer pause in the recording is played as this long, in nanoseconds.
const LONGEST_PAUSE: u64 = 2_000_000_000;
const SLOWEST: f64 = 1.0 / 16.0;
const FASTEST: f64 = 1024.0;

/// A moment, and the recording's time at that moment.
#[derive(Clone, Copy)]
struct Anchor {
    moment: Instant,
    /// In nanoseconds since 1970.
    recorded_time: u64,
}

pub struct ReplayClock {
    /// How many times faster than it was recorded.
    speed: f64,
    anchor: Option<Anchor>,
}

impl Default for ReplayClock {
    fn default() -> Self {
        Self { speed: 1.0, anchor: None }
    }
}

impl ReplayClock {
    pub fn speed(&self) -> f64 {
        self.speed
    }

    pub fn multiply_speed(&mut self, factor: f64) {
        self.speed = (self.speed * factor).clamp(SLOWEST, FASTEST);
    }

    /// Makes the next event due at once.
    pub fn restart(&mut self) {
        self.anchor = None;
    }

    /// Whether it is time to play an event that was recorded at `time`.
    pub fn is_due(&mut self, time: u64) -> bool {
        let anchor = *self.anchor.get_or_insert(Anchor { moment: Instant::now(), recorded_time: time });
        let played = (anchor.moment.elapsed().as_nanos() as f64 * self.speed) as u64;
        let reached = anchor.recorded_time.saturating_add(played);
        if time <= reached {
            return true;
        }
        let recorded_time = reached.max(time.saturating_sub(LONGEST_PAUSE));
        self.anchor = Some(Anchor { moment: Instant::now(), recorded_time });
        false
    }
}
