//! What text and binary rigs share: their commands, and the way from decoded pieces to scans.

use std::time::{Duration, Instant};

use super::scans::Scans;
use super::{Counts, Identity, Item, Protocol};
use crate::model::Instrument;
use crate::settings::Settings;

/// How long a poll waits for its answer before it is sent again.
const POLL_AGAIN: Duration = Duration::from_secs(1);

/// Where a decoder puts what it finds.
pub struct Sink<'a> {
    pub scans: &'a mut Scans,
    pub items: &'a mut Vec<Item>,
    counts: &'a mut Counts,
}

impl Sink<'_> {
    pub fn skip(&mut self, what: String) {
        self.counts.skipped += 1;
        self.items.push(Item::Skipped(what));
    }

    pub fn sample(&mut self, numbers: impl Iterator<Item = f64>) {
        self.counts.understood += 1;
        if !self.scans.sample(numbers, self.items) {
            self.skip("a sample outside any scan".into());
        }
    }

    pub fn marker(&mut self, is_start: bool) {
        self.counts.understood += 1;
        if is_start { self.scans.start_marker(self.items) } else { self.scans.end_marker(self.items) }
    }
}

pub trait Decoder: Clone + Send {
    /// `joined` says that these first bytes may begin in the middle of something.
    fn decode(&mut self, bytes: &[u8], joined: bool, sink: &mut Sink);
}

pub struct Rig<D> {
    settings: Settings,
    /// The decoder as it is before any byte, and as it is now.
    decoders: [D; 2],
    scans: Scans,
    counts: Counts,
    announced: bool,
    /// When the start command was sent, and the poll that is not yet answered.
    started: Option<Instant>,
    polled: Option<Instant>,
    heard: Option<Instant>,
}

impl<D: Decoder> Rig<D> {
    pub fn new(decoder: D, settings: &Settings) -> Self {
        let (decoders, scans) = ([decoder.clone(), decoder], Scans::new(settings));
        Self {
            settings: settings.clone(),
            decoders,
            scans,
            counts: Counts::default(),
            announced: false,
            started: None,
            polled: None,
            heard: None,
        }
    }

    fn is_quiet(&self, now: Instant) -> bool {
        self.heard.max(self.started).is_some_and(|then| now.saturating_duration_since(then) >= self.settings.silence)
    }
}

impl<D: Decoder> Protocol for Rig<D> {
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>) {
        let first = !std::mem::replace(&mut self.announced, true);
        if first {
            let converter =
                self.settings.converter.map(|range| crate::model::Interval { low: range.low, high: range.high });
            let instrument = Instrument {
                name: format!("{} rig", self.settings.protocol.name()),
                converter,
                ..Instrument::default()
            };
            items.push(Item::Identity(Identity { instrument, scanning: true, ..Identity::default() }));
        }
        let (understood, asked) =
            (self.counts.understood, self.settings.start.is_some() || self.settings.poll.is_some());
        self.decoders[1].decode(
            bytes,
            first && !asked && !bytes.is_empty(),
            &mut Sink { scans: &mut self.scans, items, counts: &mut self.counts },
        );
        if self.counts.understood > understood {
            (self.heard, self.polled) = (Some(now), None);
        } else if self.is_quiet(now) {
            self.scans.pause(items);
            // It may have been reset, or may make one scan for each command.
            if self.settings.start.is_some() {
                self.scans.abandon("the rig went silent in the middle of it", items);
                self.started = None;
            }
        }
    }

    fn say(&mut self, now: Instant) -> Vec<u8> {
        let mut words = Vec::new();
        if self.started.is_none() {
            self.started = Some(now);
            words.extend(self.settings.start.iter().flatten());
        }
        if self
            .polled
            .is_none_or(|then| now.saturating_duration_since(then) >= POLL_AGAIN.max(self.settings.silence / 2))
        {
            self.polled = Some(now);
            words.extend(self.settings.poll.iter().flatten());
        }
        words
    }

    fn farewell(&self) -> Vec<u8> {
        self.settings.stop.clone().unwrap_or_default()
    }

    fn disconnect(&mut self, items: &mut Vec<Item>) {
        self.scans.abandon("the link broke in the middle of it", items);
        *self = Self { counts: self.counts, ..Self::new(self.decoders[0].clone(), &self.settings) };
    }

    fn counts(&self) -> Counts {
        self.counts
    }
}
