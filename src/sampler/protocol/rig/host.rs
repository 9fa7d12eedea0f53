//! The conversation with a text or binary rig: starting it, polling it, and noticing when it falls silent.

use std::time::{Duration, Instant};

use super::decoder::{Decoder, DecoderOutput};
use super::scan_cutter::ScanCutter;
use crate::model::{Instrument, Interval};
use crate::sampler::protocol::identity::Identity;
use crate::sampler::protocol::interface::{DecodeCounts, Protocol};
use crate::sampler::protocol::item::Item;
use crate::settings::Settings;

/// The least time that a poll waits for its answer before it is sent again.
const MIN_POLL_TIMEOUT: Duration = Duration::from_secs(1);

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
        self.cutter.abandon("the link broke in the middle of it", items);
        *self = Self { counts: self.counts, ..Self::new(self.fresh_decoder.clone(), &self.settings) };
    }

    fn counts(&self) -> DecodeCounts {
        self.counts
    }
}
