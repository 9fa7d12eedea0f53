//! What a file says of one measurement: its name, and when it was made.

use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

/// The seconds from 1970 to the year 2200. A later time is a damaged field.
const MAX_SECONDS: f64 = 7.258e9;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Caption {
    /// The sample's name; empty if the file has none.
    pub name: String,
    pub time: Option<Timestamp>,
}

impl Caption {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), time: None }
    }
}

/// A date and a time of day. It displays in the form of ISO 8601, with a `Z` if it is UTC.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timestamp {
    since_1970: Duration,
    /// Otherwise it is the time on the instrument's clock, in a zone that the file does not name.
    is_utc: bool,
}

impl Timestamp {
    /// So many `seconds` after the start of 1970. Zero and less stand for no time in every format.
    pub fn utc(seconds: f64) -> Option<Self> {
        let since_1970 =
            (1.0..MAX_SECONDS).contains(&seconds).then(|| Duration::from_millis((1e3 * seconds).round() as u64))?;
        Some(Self { since_1970, is_utc: true })
    }

    /// What a clock in an unknown zone showed, if there is such a day.
    pub fn on_clock([year, month, day]: [u32; 3], seconds_of_day: f64) -> Option<Self> {
        let midnight = humantime::parse_rfc3339(&format!("{year:04}-{month:02}-{day:02}T00:00:00Z")).ok()?;
        let seconds = midnight.duration_since(UNIX_EPOCH).ok()?.as_secs_f64() + seconds_of_day;
        Some(Self { is_utc: false, ..Self::utc(seconds)? })
    }

    /// The same in UTC, now that the clock is known to be so many `hours` ahead of that.
    pub fn in_zone(self, hours: f64) -> Option<Self> {
        Self::utc(self.since_1970.as_secs_f64() - 3600.0 * hours)
    }

    pub fn later_by(self, seconds: f64) -> Option<Self> {
        Some(Self { is_utc: self.is_utc, ..Self::utc(self.since_1970.as_secs_f64() + seconds)? })
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = UNIX_EPOCH + self.since_1970;
        let is_whole = self.since_1970.subsec_millis() == 0;
        let in_utc =
            if is_whole { humantime::format_rfc3339_seconds(time) } else { humantime::format_rfc3339_millis(time) };
        let text = in_utc.to_string();
        f.write_str(if self.is_utc { &text } else { text.trim_end_matches('Z') })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_time_in_a_known_zone_is_shown_as_utc() {
        let on_clock = Timestamp::on_clock([2024, 2, 29], 1800.25).unwrap();
        assert_eq!(on_clock.to_string(), "2024-02-29T00:30:00.250");
        assert_eq!(on_clock.in_zone(2.0).unwrap().to_string(), "2024-02-28T22:30:00.250Z");
        assert_eq!(Timestamp::on_clock([2023, 2, 29], 0.0), None);
        assert_eq!(Timestamp::utc(f64::NAN), None);
    }
}
