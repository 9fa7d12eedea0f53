//! The conversation with a text or binary rig: starting it, polling it, and noticing when it falls silent.

use std::time::{Duration, Instant};

use super::decoder::{Decoder, DecoderOutput};
use super::scan_boundaries::ScanBoundaries;
use super::scan_cutter::ScanCutter;
use crate::model::{Instrument, Interval};
use crate::sampler::protocol::identity::Identity;
use crate::sampler::protocol::interface::{DecodeCounts, Protocol};
use crate::sampler::protocol::item::Item;
use crate::settings::Settings;

/// The least time that a poll waits for its answer before it is sent again.
const MIN_POLL_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
struct Rest {
    began_at: Instant,
    has_sent_stop: bool,
}

pub struct RigHost<D> {
    settings: Settings,
    decoder: D,
    /// The decoder as it is before any byte, to start afresh from when the link breaks.
    fresh_decoder: D,
    cutter: ScanCutter,
    counts: DecodeCounts,
    has_announced_identity: bool,
    /// When the start command was sent; none while it is due.
    start_sent_at: Option<Instant>,
    /// When the poll that is not yet answered was sent.
    poll_sent_at: Option<Instant>,
    /// When a sample or a marker last came.
    last_decoded_at: Option<Instant>,
    /// While it lasts, the rig is neither started nor polled.
    rest: Option<Rest>,
}

impl<D: Decoder> RigHost<D> {
    pub fn new(decoder: D, settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            fresh_decoder: decoder.clone(),
            decoder,
            cutter: ScanCutter::new(settings),
            counts: DecodeCounts::default(),
            has_announced_identity: false,
            start_sent_at: None,
            poll_sent_at: None,
            last_decoded_at: None,
            rest: None,
        }
    }

    /// A rig says nothing of itself, so its identity is made from the settings.
    fn identity(&self) -> Identity {
        let instrument = Instrument {
            name: format!("{} rig", self.settings.protocol.name()),
            converter: self.settings.converter.map(|range| Interval { low: range.low, high: range.high }),
            ..Instrument::default()
        };
        Identity { instrument, is_scanning: true, ..Identity::default() }
    }

    fn sends_unasked(&self) -> bool {
        self.settings.start.is_none() && self.settings.poll.is_none()
    }

    fn is_silent(&self, now: Instant) -> bool {
        let is_not_being_asked = self.rest.is_some() && self.settings.poll.is_some();
        if is_not_being_asked {
            return false;
        }
        let waiting_since = self.last_decoded_at.max(self.start_sent_at);
        waiting_since.is_some_and(|since| now.saturating_duration_since(since) >= self.settings.silence)
    }

    fn react_to_silence(&mut self, items: &mut Vec<Item>) {
        self.cutter.pause(items);
        // It may have been reset, or may make one scan for each command. Either way, it is started again.
        if self.settings.start.is_some() {
            self.cutter.abandon("the rig went silent in the middle of it", items);
            self.start_sent_at = None;
        }
    }

    /// The stop command, once in a rest, to a rig that is running and can be started again.
    ///
    /// A rig whose scans are only counted is left running. Its start command may begin a scan or go on in the last one,
    /// and nothing in its samples would show which.
    fn commands_due_at_rest(&mut self) -> Vec<u8> {
        let is_running = self.settings.start.is_some() && self.start_sent_at.is_some();
        let can_be_stopped = is_running && !ScanBoundaries::of(&self.settings).are_only_counted();
        match (&mut self.rest, &self.settings.stop) {
            (Some(rest), Some(stop)) if can_be_stopped && !rest.has_sent_stop => {
                rest.has_sent_stop = true;
                stop.clone()
            }
            _ => Vec::new(),
        }
    }

    /// Forgets the scan and the line or record that were arriving, so that the rig is started as at first.
    fn start_afresh(&mut self, reason: &str, items: &mut Vec<Item>) {
        self.cutter.abandon(reason, items);
        *self = Self { counts: self.counts, rest: self.rest, ..Self::new(self.fresh_decoder.clone(), &self.settings) };
    }

    fn is_poll_due(&self, now: Instant) -> bool {
        let timeout = MIN_POLL_TIMEOUT.max(self.settings.silence / 2);
        self.poll_sent_at.is_none_or(|sent_at| now.saturating_duration_since(sent_at) >= timeout)
    }
}

impl<D: Decoder> Protocol for RigHost<D> {
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>) {
        if !self.has_announced_identity {
            self.has_announced_identity = true;
            items.push(Item::Identity(self.identity()));
            if self.sends_unasked() && !bytes.is_empty() {
                self.decoder.joined_mid_stream();
            }
        }
        let understood_before = self.counts.understood;
        self.decoder.decode(bytes, &mut DecoderOutput::new(&mut self.cutter, items, &mut self.counts));
        if self.counts.understood > understood_before {
            self.last_decoded_at = Some(now);
            self.poll_sent_at = None;
        } else if self.is_silent(now) {
            self.react_to_silence(items);
        }
    }

    fn commands_due(&mut self, now: Instant) -> Vec<u8> {
        if self.rest.is_some() {
            return self.commands_due_at_rest();
        }
        let mut commands = Vec::new();
        if self.start_sent_at.is_none() {
            self.start_sent_at = Some(now);
            commands.extend(self.settings.start.iter().flatten());
        }
        if self.is_poll_due(now) {
            self.poll_sent_at = Some(now);
            commands.extend(self.settings.poll.iter().flatten());
        }
        commands
    }

    fn stop_command(&self) -> Vec<u8> {
        self.settings.stop.clone().unwrap_or_default()
    }

    fn disconnect(&mut self, items: &mut Vec<Item>) {
        self.start_afresh("the link broke in the middle of it", items);
    }

    fn rest(&mut self, now: Instant) {
        self.rest.get_or_insert(Rest { began_at: now, has_sent_stop: false });
    }

    fn wake(&mut self, now: Instant, items: &mut Vec<Item>) {
        let Some(rest) = self.rest.take() else { return };
        // A rig that is still sending is in the middle of a scan, which must not be forgotten. If it falls silent later, it is started then.
        let middle_of_rest = rest.began_at + now.saturating_duration_since(rest.began_at) / 2;
        let has_stopped = rest.has_sent_stop && self.last_decoded_at.is_none_or(|time| time < middle_of_rest);
        if has_stopped {
            self.start_afresh("the rig was stopped in the middle of it", items);
        } else if self.settings.poll.is_some() {
            // The time in which it was not asked is no silence.
            self.last_decoded_at = Some(now);
        }
    }

    fn counts(&self) -> DecodeCounts {
        self.counts
    }
}
