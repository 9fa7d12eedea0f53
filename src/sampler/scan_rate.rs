//! Measuring how many scans a second have come lately.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The rate is that of the scans in this last stretch of time.
const AVERAGING_TIME: Duration = Duration::from_secs(4);
/// So many are kept however old they are, so that slow scans have a rate too.
const MIN_SCANS: usize = 2;

#[derive(Default)]
pub struct ScanRateMeter {
    /// When each recent scan ended, oldest first.
    end_times: VecDeque<Instant>,
}

impl ScanRateMeter {
    pub fn add_scan(&mut self, ended_at: Instant) {
        self.end_times.push_back(ended_at);
    }

    /// Forgets the scans that are too old at `now`, and gives the rate of the rest; 0 if there are too few.
    pub fn scans_per_second(&mut self, now: Instant) -> f64 {
        while self.end_times.len() > MIN_SCANS && now - self.end_times[0] > AVERAGING_TIME {
            self.end_times.pop_front();
        }
        let (Some(&first), Some(&last)) = (self.end_times.front(), self.end_times.back()) else { return 0.0 };
        let seconds = (last - first).as_secs_f64();
        let intervals = self.end_times.len() - 1;
        if seconds > 0.0 { intervals as f64 / seconds } else { 0.0 }
    }
}
