//! Polling a sampler: bytes from the link, through the protocol, into the events of a run.

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use super::activity::LinkActivity;
use super::advice::advice_for;
use super::event_builder::{Announcement, EventBuilder};
use super::link::{Link, READ_TIMEOUT};
use super::memory::SamplerMemory;
use super::protocol::{self, Item, Protocol, ShuttlePosition};
use super::scan_rate::ScanRateMeter;
use super::serial_link::SerialLink;
use super::simulator::{Scene, SimulatedSampler};
use super::status::{LinkState, LinkStatus};
use crate::model::{Error, Event, Length, Measurement, Result, Scan, ScanAssembler, TimedEvent};
use crate::settings::Settings;

/// How often a port that has gone away is looked for.
const REOPEN_EVERY: Duration = Duration::from_millis(250);
/// The seed of the built-in simulator, which is fixed so that it always makes the same scans.
const SIMULATOR_SEED: u64 = 1;

/// A sampler on a serial port. It is told to scan, and is reconnected if it goes away.
pub struct Sampler {
    link: Box<dyn Link>,
    protocol: Box<dyn Protocol>,
    settings: Settings,
    status: LinkStatus,
    activity: LinkActivity,
    rate_meter: ScanRateMeter,
    events: EventBuilder,
    /// Puts scans together for [`Self::next_scan`].
    assembler: ScanAssembler,
    /// The scans that it has not handed out yet.
    assembled_scans: VecDeque<Scan>,
}

impl Sampler {
    /// Opens the serial port at `path`, to be spoken to as `settings` say.
    pub fn open(path: &str, settings: &Settings) -> Result<Self> {
        let protocol = protocol::for_settings(settings)?;
        let link = SerialLink::open(path, settings)?;
        Ok(Self::new(Box::new(link), protocol, settings))
    }

    /// The built-in simulated instrument with the scene of that name, such as `bench`.
    pub fn simulated(scene: &str) -> Result<Self> {
        let device = SimulatedSampler::new(Scene::load(scene)?, SIMULATOR_SEED);
        let settings = Settings::default();
        Ok(Self::new(Box::new(device), protocol::for_settings(&settings)?, &settings))
    }

    fn new(link: Box<dyn Link>, protocol: Box<dyn Protocol>, settings: &Settings) -> Self {
        Self {
            status: LinkStatus { port: link.name(), ..LinkStatus::default() },
            link,
            protocol,
            settings: settings.clone(),
            activity: LinkActivity::new(Instant::now()),
            rate_meter: ScanRateMeter::default(),
            events: EventBuilder::new(),
            assembler: ScanAssembler::default(),
            assembled_scans: VecDeque::new(),
        }
    }

    /// Waits for the next scan, which may be a damaged one: see [`Scan::fault`].
    pub fn next_scan(&mut self, timeout: Duration) -> Result<Scan> {
        let start = Instant::now();
        loop {
            if let Some(scan) = self.assembled_scans.pop_front() {
                return Ok(scan);
            }
            if start.elapsed() > timeout {
                let advice = self.status.advice.clone().unwrap_or("no scan ended in time; wait longer".into());
                return Err(Error::Port(advice).about(&self.status.port));
            }
            for timed in self.poll(&mut |_, _| {}) {
                match timed.event {
                    Event::Samples(block) => self.assembler.push(&block),
                    Event::ScanEnd(end) => self.assembled_scans.push_back(self.assembler.end(&end)),
                    _ => {}
                }
            }
        }
    }

    /// The path difference between samples, once the sampler has stated it.
    pub fn step(&self) -> Option<Length> {
        self.events.instrument()?.step.or(self.settings.step)
    }

    pub(crate) fn status(&self) -> &LinkStatus {
        &self.status
    }

    /// Stops the scanning, and turns to the scans that the sampler has stored. Polling then starts it again.
    pub(crate) fn memory(&mut self) -> Result<SamplerMemory<'_>> {
        let mut items = Vec::new();
        self.protocol.disconnect(&mut items);
        for item in items {
            self.receive_item(item, Instant::now());
        }
        SamplerMemory::open(&mut *self.link)
    }

    /// What to try if no sample has come, even before the link counts as silent.
    pub(crate) fn advice(&self) -> Option<String> {
        if self.status.advice.is_some() {
            return self.status.advice.clone();
        }
        let likely_state = if self.status.bytes == 0 {
            LinkState::Silent
        } else if self.status.counts.understood == 0 {
            LinkState::Garbled
        } else {
            LinkState::Idle
        };
        advice_for(likely_state, &self.status, &self.settings)
    }

    /// Scans that start from now on belong to `measurement`, until `scan_limit` of them are complete.
    pub(crate) fn begin_measurement(
        &mut self,
        measurement: Measurement,
        scan_limit: Option<u64>,
        announcement: Announcement,
    ) {
        self.wake();
        self.protocol.request_shuttle(ShuttlePosition::for_role(measurement.role));
        self.events.begin_measurement(measurement, scan_limit, announcement);
    }

    /// Stops the scanning until the next measurement is begun.
    pub(crate) fn rest(&mut self) {
        self.protocol.rest(Instant::now());
        self.activity.awake_since = None;
        self.rate_meter = ScanRateMeter::default();
    }

    fn wake(&mut self) {
        let now = Instant::now();
        self.activity.awake_since.get_or_insert(now);
        let mut items = Vec::new();
        self.protocol.wake(now, &mut items);
        for item in items {
            self.receive_item(item, now);
        }
    }

    /// The maker of its events, which knows how far the measurement has come.
    pub(crate) fn events(&mut self) -> &mut EventBuilder {
        &mut self.events
    }

    /// Waits a few hundredths of a second, and gives what happened. `watch` sees the bytes and what they meant.
    pub(crate) fn poll(&mut self, watch: &mut dyn FnMut(&[u8], &[Item])) -> Vec<TimedEvent> {
        if self.status.state == LinkState::Unplugged && !self.reconnect() {
            std::thread::sleep(REOPEN_EVERY);
            return self.events.collect_events();
        }
        let mut bytes = Vec::new();
        let is_unplugged = self.send_and_receive(&mut bytes).is_err();
        let now = Instant::now();

        let mut items = self.decode(&bytes, now);
        if is_unplugged {
            self.protocol.disconnect(&mut items);
        }
        self.status.record_traffic(&bytes, &items);
        watch(&bytes, &items);
        for item in items {
            self.receive_item(item, now);
        }

        self.status.scans_per_second = self.rate_meter.scans_per_second(now);
        let state = if is_unplugged { LinkState::Unplugged } else { self.activity.state(now, &self.settings) };
        self.set_state(state);
        self.events.collect_events()
    }

    /// Tries to open the port again; `true` if it is back.
    fn reconnect(&mut self) -> bool {
        if !self.link.reopen() {
            return false;
        }
        self.activity.opened_at = Instant::now();
        self.status.port = self.link.name();
        self.tell_user("reconnected");
        self.set_state(LinkState::Connecting);
        true
    }

    /// Sends the commands that are due, and adds what arrives to `bytes`. An error means that the port has gone.
    fn send_and_receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let start = Instant::now();
        if self.activity.has_settled(&self.settings) {
            let commands = self.protocol.commands_due(start);
            if !commands.is_empty() {
                self.link.send(&commands)?;
            }
        }
        // Gathering for a while makes few large blocks of many small reads, unless the rig waits to be asked.
        let waits_to_be_asked = self.settings.poll.is_some();
        loop {
            self.link.receive(bytes)?;
            if waits_to_be_asked || start.elapsed() >= READ_TIMEOUT {
                return Ok(());
            }
        }
    }

    /// What `bytes` mean. Those that come before the board has settled are not decoded.
    fn decode(&mut self, bytes: &[u8], now: Instant) -> Vec<Item> {
        let understood_before = self.protocol.counts().understood;
        let mut items = Vec::new();
        if self.activity.has_settled(&self.settings) {
            self.protocol.feed(bytes, now, &mut items);
        }
        self.status.counts = self.protocol.counts();
        if !bytes.is_empty() {
            self.activity.last_byte_at = now;
        }
        if self.status.counts.understood > understood_before {
            self.activity.last_decoded_at = now;
        }
        items
    }

    /// Passes an item on to the events, and counts it in the status.
    fn receive_item(&mut self, item: Item, now: Instant) {
        match item {
            Item::Identity(identity) => {
                self.status.stored_scans = identity.stored_scans;
                self.events.add_identity(identity);
            }
            Item::Samples { offset, channels, values } => {
                self.activity.last_sample_at = now;
                let samples_measured = self.events.add_samples(offset, channels, values);
                self.status.samples += samples_measured as u64;
            }
            Item::ScanEnd { direction, points, dropped, fault } => {
                let tally =
                    if fault.is_none() { &mut self.status.complete_scans } else { &mut self.status.damaged_scans };
                let was_measured = self.events.end_scan(direction, points, dropped, fault);
                if was_measured {
                    *tally += 1;
                    self.rate_meter.add_scan(now);
                }
            }
            Item::Fault(text) => self.events.add_fault(text),
            Item::Skipped(_) => {}
        }
    }

    /// Tells the user when the link turns bad, and when it recovers.
    fn set_state(&mut self, state: LinkState) {
        if state == self.status.state {
            return;
        }
        let was_in_trouble = self.status.advice.is_some();
        let advice = advice_for(state, &self.status, &self.settings);
        if let Some(advice) = &advice {
            self.tell_user(advice);
        } else if was_in_trouble && state == LinkState::Live {
            self.tell_user("samples arrive again");
        }
        self.status.state = state;
        self.status.advice = advice;
    }

    fn tell_user(&mut self, message: &str) {
        self.events.add_fault(format!("{}: {message}", self.status.port));
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        let _ = self.link.send(&self.protocol.stop_command());
    }
}
