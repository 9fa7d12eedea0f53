//! Telling the source what to do: measuring with a live one, and moving through a recording.

use crate::acquisition::{Action, Command};
use crate::console::state::State;
use crate::model::Role;

impl State {
    pub(super) fn send_to_source(&mut self, action: Action) {
        self.send(Command::Source(action));
    }

    /// Begins a measurement of as many scans as `measure-scans` says.
    pub(super) fn measure(&mut self, role: Role, name: &str) {
        let scans = self.settings().measure_scans as u32;
        self.is_frozen = false;
        self.send_to_source(Action::Measure { role, name: name.into(), target: Some(scans) });
    }

    pub(super) fn start_again(&mut self) {
        self.is_frozen = false;
        self.send_to_source(Action::StartAgain);
    }

    /// Changes between showing each scan alone and co-adding without end.
    pub(super) fn toggle_monitor(&mut self) {
        let current_role = self.latest.source.measurement.as_ref().map(|measurement| measurement.role);
        let role = if current_role == Some(Role::Monitor) { Role::Sample } else { Role::Monitor };
        self.is_frozen = false;
        self.send_to_source(Action::Measure { role, name: String::new(), target: None });
    }

    pub(super) fn play_or_freeze(&mut self) {
        if self.playback().is_some() {
            self.send_to_source(Action::PlayPause);
        } else {
            self.is_frozen = !self.is_frozen && self.is_live();
        }
    }

    /// Moves a replay on by `share` of the whole recording.
    pub(super) fn seek_by(&mut self, share: f64) {
        let scans_played = self.playback().map_or(0, |playback| playback.scans_played);
        self.send_to_source(Action::Seek(self.share_of_recording(scans_played) + share));
    }

    pub(super) fn seek_to_scan(&mut self, scan: u64) {
        self.send_to_source(Action::Seek(self.share_of_recording(scan)));
    }

    fn share_of_recording(&self, scans: u64) -> f64 {
        let all_scans = self.playback().map_or(1, |playback| playback.scans.max(1));
        scans as f64 / all_scans as f64
    }
}
