//! Polling a sampler: bytes from the link, through the protocol, into the events of a run.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::link::{Link, PATIENCE, Serial};
use super::protocol::{self, Item, Protocol};
use super::{LinkState, Status};
use crate::model::{
    Error, Event, Instrument, Length, Measurement, Result, Role, SampleBlock, Scan, ScanAssembler, ScanEnd, TimedEvent,
    now,
};
use crate::settings::Settings;

const REOPEN_EVERY: Duration = Duration::from_millis(250);

/// A sampler on a serial port. It is told to scan, and is reconnected if it goes away.
pub struct Sampler {
    link: Box<dyn Link>,
    protocol: Box<dyn Protocol>,
    settings: Settings,
    status: Status,
    instrument: Option<Instrument>,
    /// The measurement that new scans belong to; none between two.
    measurement: Option<Measurement>,
    /// Complete scans that it still needs, if it has a limit.
    remaining: Option<u64>,
    /// Whether the shuttle has the sample out of the beam.
    beam_clear: Option<bool>,
    scans: u64,
    /// The measurement of the scan that is arriving, or none if it is not wanted.
    arriving: Option<Option<u32>>,
    events: Vec<TimedEvent>,
    opened: Instant,
    /// When a byte, anything that decoded, and a sample last came.
    heard: [Instant; 3],
    ends: VecDeque<Instant>,
    assembler: ScanAssembler,
    finished: VecDeque<Scan>,
}

impl Sampler {
    /// Opens the serial port at `path`, to be spoken to as `settings` say.
    pub fn open(path: &str, settings: &Settings) -> Result<Self> {
        let protocol = protocol::for_settings(settings)?;
        Ok(Self::speaking(Box::new(Serial::open(path, settings)?), protocol, settings))
    }

    /// The built-in simulated instrument with the scene of that name, such as `bench`.
    pub fn simulated(scene: &str) -> Result<Self> {
        let device = super::simulator::Device::new(super::simulator::Scene::load(scene)?, 1);
        let settings = Settings::default();
        Ok(Self::speaking(Box::new(device), protocol::for_settings(&settings)?, &settings))
    }

    pub(crate) fn speaking(link: Box<dyn Link>, protocol: Box<dyn Protocol>, settings: &Settings) -> Self {
        let opened = Instant::now();
        Self {
            status: Status { port: link.name(), ..Status::default() },
            link,
            protocol,
            settings: settings.clone(),
            instrument: None,
            measurement: Some(Measurement::default()),
            remaining: None,
            beam_clear: None,
            scans: 0,
            arriving: None,
            events: Vec::new(),
            opened,
            heard: [opened; 3],
            ends: VecDeque::new(),
            assembler: ScanAssembler::default(),
            finished: VecDeque::new(),
        }
    }

    /// Waits for the next scan, which may be a damaged one: see [`Scan::fault`].
    pub fn next_scan(&mut self, timeout: Duration) -> Result<Scan> {
        let start = Instant::now();
        loop {
            if let Some(scan) = self.finished.pop_front() {
                return Ok(scan);
            }
            if start.elapsed() > timeout {
                let why = self.status.advice.clone().unwrap_or("no scan ended in time; wait longer".into());
                return Err(Error::Port(why).about(&self.status.port));
            }
            for timed in self.poll(&mut |_, _| {}) {
                match timed.event {
                    Event::Samples(block) => self.assembler.push(&block),
                    Event::ScanEnd(end) => self.finished.push_back(self.assembler.end(&end)),
                    _ => {}
                }
            }
        }
    }

    /// The path difference between samples, once the sampler has stated it.
    pub fn step(&self) -> Option<Length> {
        self.instrument.as_ref()?.step.or(self.settings.step)
    }

    pub(crate) fn status(&self) -> &Status {
        &self.status
    }

    /// Turns to the scans that it has stored. Polling then starts it again.
    pub(crate) fn memory(&mut self) -> Result<super::memory::Memory<'_>> {
        let mut items = Vec::new();
        self.protocol.disconnect(&mut items);
        items.into_iter().for_each(|item| self.take(item, Instant::now()));
        super::memory::Memory::open(&mut *self.link)
    }

    /// What to try if no sample has come, even before the link counts as silent.
    pub(crate) fn advice(&self) -> Option<String> {
        let state = match (self.status.bytes, self.status.counts.understood) {
            (0, _) => LinkState::Silent,
            (_, 0) => LinkState::Garbled,
            _ => LinkState::Idle,
        };
        self.status.advice.clone().or(Status { state, ..self.status.clone() }.diagnose(&self.settings))
    }

    /// Scans that start from now on belong to `measurement`, until `limit` of them are complete.
    pub(crate) fn begin(&mut self, measurement: Measurement, limit: Option<u64>) {
        self.protocol.ask_beam(measurement.role == Role::Background);
        self.emit(Event::Measurement(measurement.clone()));
        (self.measurement, self.remaining) = (Some(measurement), limit);
    }

    /// Whether a measurement is under way, and has not reached its limit.
    pub(crate) fn is_measuring(&self) -> bool {
        self.measurement.is_some()
    }

    fn emit(&mut self, event: Event) {
        if let (Event::Samples(next), Some(TimedEvent { event: Event::Samples(last), .. })) =
            (&event, self.events.last_mut())
            && (next.scan, next.channels, next.offset as usize)
                == (last.scan, last.channels, last.offset as usize + last.samples())
            && last.values.len() < 1 << 15
        {
            return last.values.extend(&next.values);
        }
        self.events.push(TimedEvent { time: now(), event });
    }

    /// The measurement of the arriving scan, which starts here if none was arriving.
    fn owner(&mut self) -> Option<u32> {
        *self.arriving.get_or_insert_with(|| {
            // Until the shuttle confirms its move, nobody knows what is in the beam.
            let ready = |measurement: &&Measurement| {
                self.beam_clear.is_none_or(|clear| clear == (measurement.role == Role::Background))
            };
            let owner = self.measurement.as_ref().filter(ready).map(|measurement| measurement.number);
            self.scans += u64::from(owner.is_some());
            owner
        })
    }

    fn take(&mut self, item: Item, time: Instant) {
        match item {
            Item::Identity(identity) => {
                (self.beam_clear, self.status.stored) = (identity.beam_clear, identity.stored);
                if self.instrument.as_ref() != Some(&identity.instrument) {
                    self.instrument = Some(identity.instrument.clone());
                    self.emit(Event::Instrument(identity.instrument));
                }
            }
            Item::Samples { offset, channels, values } => {
                self.heard[2] = time;
                if let Some(measurement) = self.owner() {
                    let block = SampleBlock { scan: self.scans, measurement, offset, channels, values };
                    self.status.samples += block.samples() as u64;
                    self.emit(Event::Samples(block));
                }
            }
            Item::End { direction, points, fault } => {
                let owner = self.owner();
                self.arriving = None;
                let Some(measurement) = owner else { return };
                *(if fault.is_none() { &mut self.status.complete } else { &mut self.status.damaged }) += 1;
                if let (None, Some(remaining)) = (&fault, &mut self.remaining)
                    && self.measurement.as_ref().is_some_and(|current| current.number == measurement)
                {
                    *remaining = remaining.saturating_sub(1);
                    self.measurement.take_if(|_| *remaining == 0);
                }
                self.ends.push_back(time);
                self.emit(Event::ScanEnd(ScanEnd { scan: self.scans, measurement, direction, points, fault }));
            }
            Item::Fault(text) => self.emit(Event::Fault(text)),
            Item::Skipped(_) => {}
        }
    }

    fn exchange(&mut self, bytes: &mut Vec<u8>) -> std::io::Result<()> {
        let start = Instant::now();
        if self.opened.elapsed() >= self.settings.settle {
            let words = self.protocol.say(start);
            if !words.is_empty() {
                self.link.send(&words)?;
            }
        }
        // Gathering for a while makes few large blocks of many small reads, unless the rig waits to be asked.
        loop {
            self.link.receive(bytes)?;
            if start.elapsed() >= PATIENCE || self.settings.poll.is_some() {
                return Ok(());
            }
        }
    }

    fn judge(&mut self, time: Instant) -> LinkState {
        let [byte, sense, sample] = self.heard.map(|then| time.saturating_duration_since(then));
        let limit = self.settings.silence;
        match self.status.state {
            LinkState::Unplugged => LinkState::Unplugged,
            _ if sample < limit && self.heard[2] > self.opened => LinkState::Live,
            _ if self.opened.elapsed() < limit + self.settings.settle => LinkState::Connecting,
            _ if byte >= limit => LinkState::Silent,
            _ if sense >= limit => LinkState::Garbled,
            _ => LinkState::Idle,
        }
    }

    fn enter(&mut self, state: LinkState) {
        let before = std::mem::replace(&mut self.status.state, state);
        if before != state {
            let advice = self.status.diagnose(&self.settings);
            let news = advice
                .clone()
                .or((state == LinkState::Live && self.status.advice.is_some()).then(|| "samples arrive again".into()));
            news.into_iter().for_each(|news| self.emit(Event::Fault(format!("{}: {news}", self.status.port))));
            self.status.advice = advice;
        }
    }

    /// Waits a few hundredths of a second, and gives what happened. `watch` sees the bytes and what they meant.
    pub(crate) fn poll(&mut self, watch: &mut dyn FnMut(&[u8], &[Item])) -> Vec<TimedEvent> {
        let (mut bytes, mut items) = (Vec::new(), Vec::new());
        if self.status.state == LinkState::Unplugged {
            if !self.link.reopen() {
                std::thread::sleep(REOPEN_EVERY);
                return std::mem::take(&mut self.events);
            }
            (self.opened, self.status.port) = (Instant::now(), self.link.name());
            self.emit(Event::Fault(format!("{}: reconnected", self.status.port)));
            self.enter(LinkState::Connecting);
        }
        let lost = self.exchange(&mut bytes).is_err();
        let time = Instant::now();
        let understood = self.protocol.counts().understood;
        if self.opened.elapsed() >= self.settings.settle {
            self.protocol.feed(&bytes, time, &mut items);
        }
        if lost {
            self.protocol.disconnect(&mut items);
        }
        self.status.counts = self.protocol.counts();
        for (heard, happened) in
            self.heard.iter_mut().zip([!bytes.is_empty(), self.status.counts.understood > understood])
        {
            *heard = if happened { time } else { *heard };
        }
        self.status.note(&bytes, &items);
        watch(&bytes, &items);
        items.into_iter().for_each(|item| self.take(item, time));
        while self.ends.len() > 2 && time - self.ends[0] > Duration::from_secs(4) {
            self.ends.pop_front();
        }
        let span = self.ends.front().zip(self.ends.back()).map_or(0.0, |(first, last)| (*last - *first).as_secs_f64());
        self.status.rate = if span > 0.0 { (self.ends.len() - 1) as f64 / span } else { 0.0 };
        let state = if lost { LinkState::Unplugged } else { self.judge(time) };
        self.enter(state);
        std::mem::take(&mut self.events)
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        let _ = self.link.send(&self.protocol.farewell());
    }
}
