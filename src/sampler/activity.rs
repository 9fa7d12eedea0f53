//! When things last came over a link, and the state of the link that follows from that.

use std::time::Instant;

use super::status::LinkState;
use crate::settings::Settings;

pub struct LinkActivity {
    /// When the port was opened, or last opened again.
    pub opened_at: Instant,
    /// When its last rest ended; none during one.
    pub awake_since: Option<Instant>,
    pub last_byte_at: Instant,
    /// When anything last came that decoded.
    pub last_decoded_at: Instant,
    pub last_sample_at: Instant,
}

impl LinkActivity {
    /// Until something comes, its time is that of the opening.
    pub fn new(opened_at: Instant) -> Self {
        Self {
            opened_at,
            awake_since: Some(opened_at),
            last_byte_at: opened_at,
            last_decoded_at: opened_at,
            last_sample_at: opened_at,
        }
    }

    /// Whether the time is over that a board is given to restart after its port is opened.
    pub fn has_settled(&self, settings: &Settings) -> bool {
        self.opened_at.elapsed() >= settings.settle
    }

    /// The state at `now` of a link whose port is there.
    pub fn state(&self, now: Instant, settings: &Settings) -> LinkState {
        let Some(awake_since) = self.awake_since else { return LinkState::Resting };
        let is_recent = |time: Instant| now.saturating_duration_since(time) < settings.silence;
        let has_had_sample = self.last_sample_at > self.opened_at;
        if has_had_sample && is_recent(self.last_sample_at) {
            LinkState::Live
        } else if self.opened_at.elapsed() < settings.silence + settings.settle || is_recent(awake_since) {
            LinkState::Connecting
        } else if !is_recent(self.last_byte_at) {
            LinkState::Silent
        } else if !is_recent(self.last_decoded_at) {
            LinkState::Garbled
        } else {
            LinkState::Idle
        }
    }
}
