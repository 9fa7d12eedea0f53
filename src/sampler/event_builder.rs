//! Making the events of a run from what a sampler sends: each scan gets a number and a measurement, or is dropped.

use super::protocol::{Identity, ShuttlePosition};
use crate::model::{Channels, Direction, Event, Instrument, Measurement, SampleBlock, ScanEnd, TimedEvent, now};

/// Samples that follow on are added to the last block until it has this many values, which keeps events few and
/// none huge.
const MAX_VALUES_TO_EXTEND: usize = 1 << 15;

/// Where the samples of a scan go. That is settled when the scan starts.
#[derive(Clone, Copy)]
enum ScanDestination {
    /// To the measurement with this number.
    Measurement(u32),
    Discarded,
}

/// When a measurement is announced, which is the time that the recording gives it.
#[derive(Clone, Copy, PartialEq)]
pub enum Announcement {
    /// For a user who has pressed a key, and waits to see it.
    AtOnce,
    WithFirstScan,
}

pub struct EventBuilder {
    /// The instrument as the sampler last described it.
    instrument: Option<Instrument>,
    /// None if there is no shuttle.
    shuttle: Option<ShuttlePosition>,
    /// The measurement that new scans belong to; none between two.
    measurement: Option<Measurement>,
    /// Whether it is yet to be announced.
    awaits_first_scan: bool,
    /// Complete scans that it still needs, if it has a limit.
    scans_needed: Option<u64>,
    /// The number of the last scan that went to a measurement, counted from 1.
    scan_number: u64,
    /// None between two scans.
    arriving_scan: Option<ScanDestination>,
    /// The events that have not been collected yet.
    events: Vec<TimedEvent>,
}

impl EventBuilder {
    /// Until a measurement is begun, scans go to a default one without a limit.
    pub fn new() -> Self {
        Self {
            instrument: None,
            shuttle: None,
            measurement: Some(Measurement::default()),
            awaits_first_scan: false,
            scans_needed: None,
            scan_number: 0,
            arriving_scan: None,
            events: Vec::new(),
        }
    }

    pub fn instrument(&self) -> Option<&Instrument> {
        self.instrument.as_ref()
    }

    /// Whether a measurement is under way, and has not reached its limit.
    pub fn is_measuring(&self) -> bool {
        self.measurement.is_some()
    }

    /// The events since the last call.
    pub fn collect_events(&mut self) -> Vec<TimedEvent> {
        std::mem::take(&mut self.events)
    }

    /// Scans that start from now on belong to `measurement`, until `scan_limit` of them are complete.
    pub fn begin_measurement(&mut self, measurement: Measurement, scan_limit: Option<u64>, announcement: Announcement) {
        self.awaits_first_scan = announcement == Announcement::WithFirstScan;
        if !self.awaits_first_scan {
            self.push(Event::Measurement(measurement.clone()));
        }
        self.measurement = Some(measurement);
        self.scans_needed = scan_limit;
    }

    /// Whether a measurement has been begun that is not announced yet.
    pub fn awaits_first_scan(&self) -> bool {
        self.awaits_first_scan
    }

    /// Scans that start from now on belong to no measurement.
    pub fn call_off_measurement(&mut self) {
        self.measurement = None;
        self.awaits_first_scan = false;
    }

    /// The next scan gets the number after this one.
    pub fn number_scans_after(&mut self, scan: u64) {
        self.scan_number = scan;
    }

    /// This makes an event only if the instrument has changed.
    pub fn add_identity(&mut self, identity: Identity) {
        self.shuttle = identity.shuttle;
        if self.instrument() != Some(&identity.instrument) {
            self.instrument = Some(identity.instrument.clone());
            self.push(Event::Instrument(identity.instrument));
        }
    }

    pub fn add_fault(&mut self, text: String) {
        self.push(Event::Fault(text));
    }

    /// Gives the number of samples that went to a measurement: all or none.
    pub fn add_samples(&mut self, offset: u32, channels: Channels, values: Vec<f64>) -> usize {
        let ScanDestination::Measurement(measurement) = self.destination() else { return 0 };
        let block = SampleBlock { scan: self.scan_number, measurement, offset, channels, values };
        let samples = block.samples();
        match self.events.last_mut() {
            Some(TimedEvent { event: Event::Samples(last), .. }) if can_extend(last, &block) => {
                last.values.extend(&block.values);
            }
            _ => self.push(Event::Samples(block)),
        }
        samples
    }

    /// Gives whether the scan went to a measurement.
    pub fn end_scan(&mut self, direction: Direction, points: u32, dropped: u32, fault: Option<String>) -> bool {
        let destination = self.destination();
        self.arriving_scan = None;
        let ScanDestination::Measurement(measurement) = destination else { return false };
        if fault.is_none() {
            self.count_towards_limit(measurement);
        }
        self.push(Event::ScanEnd(ScanEnd { scan: self.scan_number, measurement, direction, points, dropped, fault }));
        true
    }

    /// Where the arriving scan goes. If none was arriving, one starts here.
    fn destination(&mut self) -> ScanDestination {
        if let Some(destination) = self.arriving_scan {
            return destination;
        }
        let destination = match self.measurement.clone() {
            Some(measurement) if self.is_beam_ready_for(&measurement) => {
                let number = measurement.number;
                if std::mem::take(&mut self.awaits_first_scan) {
                    self.push(Event::Measurement(measurement));
                }
                self.scan_number += 1;
                ScanDestination::Measurement(number)
            }
            _ => ScanDestination::Discarded,
        };
        self.arriving_scan = Some(destination);
        destination
    }

    /// Until the shuttle confirms its move, nobody knows what is in the beam.
    fn is_beam_ready_for(&self, measurement: &Measurement) -> bool {
        self.shuttle.is_none_or(|position| position == ShuttlePosition::for_role(measurement.role))
    }

    /// Counts a complete scan of the measurement with this number, and ends the measurement at its limit.
    fn count_towards_limit(&mut self, number: u32) {
        let is_current = self.measurement.as_ref().is_some_and(|current| current.number == number);
        if is_current && let Some(needed) = &mut self.scans_needed {
            *needed = needed.saturating_sub(1);
            if *needed == 0 {
                self.measurement = None;
            }
        }
    }

    fn push(&mut self, event: Event) {
        self.events.push(TimedEvent { time: now(), event });
    }
}

fn can_extend(block: &SampleBlock, next: &SampleBlock) -> bool {
    let is_same_scan = next.scan == block.scan && next.channels == block.channels;
    let follows_on = next.offset as usize == block.offset as usize + block.samples();
    is_same_scan && follows_on && block.values.len() < MAX_VALUES_TO_EXTEND
}
