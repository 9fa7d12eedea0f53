//! Turning the events of a run into measurements. Live and replay feed it the same events.

use std::sync::Arc;
use std::time::Duration;

use super::coadd::MeasurementScans;
use super::job::Beam;
use crate::model::text::counted;
use crate::model::{Event, Instrument, Measurement, Note, NoteKind, Role, Scan, ScanAssembler, ScanEnd, TimedEvent};
use crate::settings::Settings;

/// How many of the last scans are kept, for the views of single scans.
pub const RECENT_SCANS: usize = 3;
/// A scan that takes longer than this is shown as it arrives.
const SLOW_SCAN: Duration = Duration::from_secs(2);

/// When the samples of a scan came, in nanoseconds since 1970.
#[derive(Debug, Clone, Copy)]
struct Arrival {
    first: u64,
    latest: u64,
}

#[derive(Debug)]
pub struct Session {
    pub instrument: Instrument,
    /// The measurement that is under way, or was the last.
    pub current: MeasurementScans,
    /// The last background that was finished.
    pub background: Option<MeasurementScans>,
    /// The last few scans that arrived whole.
    pub recent: Vec<Scan>,
    assembler: ScanAssembler,
    /// Of the scan that is arriving.
    arrival: Option<Arrival>,
}

impl Session {
    pub fn new(settings: Arc<Settings>) -> Self {
        Self {
            instrument: Instrument::default(),
            current: MeasurementScans::new(Measurement::default(), settings, Instrument::default()),
            background: None,
            recent: Vec::new(),
            assembler: ScanAssembler::default(),
            arrival: None,
        }
    }

    /// Takes the next event. Settings and faults are for the caller to act on.
    pub fn feed(&mut self, event: &Event) {
        match event {
            Event::Instrument(instrument) if *instrument != self.instrument => {
                self.change_instrument(instrument.clone());
            }
            Event::Measurement(measurement) => self.announce(measurement.clone()),
            Event::Samples(block) => self.assembler.push(block),
            Event::ScanEnd(end) => self.end_scan(end),
            _ => {}
        }
    }

    /// [`Self::feed`], noting how long the arriving scan has taken.
    pub fn feed_timed(&mut self, TimedEvent { time, event }: &TimedEvent) {
        match event {
            Event::Samples(_) => {
                let first = self.arrival.map_or(*time, |arrival| arrival.first);
                self.arrival = Some(Arrival { first, latest: *time });
            }
            Event::ScanEnd(_) => self.arrival = None,
            _ => {}
        }
        self.feed(event);
    }

    /// Scans of two instruments are never co-added, and a background of another step fits no later sample.
    fn change_instrument(&mut self, instrument: Instrument) {
        let has_new_step = !instrument.has_step_of(&self.instrument);
        self.instrument = instrument;
        let mut lost = Vec::new();
        if self.background.take_if(|_| has_new_step).is_some() {
            lost.push("the background".to_string());
        }
        let earlier_scans = self.current.scans_seen();
        if earlier_scans > 0 && self.current.measurement.role != Role::Monitor {
            lost.push(format!("the {} before that", counted(earlier_scans, "scan")));
        }
        self.restart(Arc::clone(self.current.settings()));
        if !lost.is_empty() {
            let what = if has_new_step { "the instrument's step" } else { "the instrument" };
            let text =
                format!("{what} changed during the run, so {} cannot be used; measure again", lost.join(" and "));
            self.current.warn(Note::warning(NoteKind::InstrumentChanged, text));
        }
    }

    fn end_scan(&mut self, end: &ScanEnd) {
        let scan = self.assembler.end(end);
        if end.measurement > self.current.measurement.number {
            // Its announcement was lost with a damaged part of the recording.
            self.announce(Measurement { number: end.measurement, ..Measurement::default() });
        }
        if scan.fault.is_none() {
            if self.recent.len() == RECENT_SCANS {
                self.recent.remove(0);
            }
            self.recent.push(scan.clone());
        }
        if end.measurement == self.current.measurement.number {
            self.current.add(scan);
        }
    }

    /// Begins a later measurement, or describes the current one anew. An earlier one is over.
    fn announce(&mut self, measurement: Measurement) {
        if measurement.number == self.current.measurement.number {
            self.current.measurement = measurement;
        } else if measurement.number > self.current.measurement.number {
            let next = MeasurementScans::new(measurement, Arc::clone(self.current.settings()), self.instrument.clone());
            let finished = std::mem::replace(&mut self.current, next);
            if finished.measurement.role == Role::Background && finished.accepted() > 0 {
                self.background = Some(finished);
            }
        }
    }

    /// Drops the scans of the current measurement.
    fn restart(&mut self, settings: Arc<Settings>) {
        self.current = MeasurementScans::new(self.current.measurement.clone(), settings, self.instrument.clone());
    }

    /// Follows a change of settings. `false` if a measurement could not, and was dropped.
    pub fn adopt(&mut self, settings: &Arc<Settings>) -> bool {
        let dropped_background = self.background.take_if(|background| !background.adopt(settings));
        let current_followed = self.current.adopt(settings);
        if !current_followed {
            self.restart(Arc::clone(settings));
        }
        current_followed && dropped_background.is_none()
    }

    /// The background that the current measurement is divided by.
    pub fn background_beam(&mut self) -> Option<Beam> {
        if self.current.measurement.role == Role::Background {
            return None;
        }
        let interferogram = self.background.as_mut()?.interferogram().ok()?;
        Some(Beam::Interferogram(interferogram))
    }

    /// The detector samples so far of a scan that is worth watching as it arrives: the first, or a slow one.
    pub fn scan_to_watch(&self) -> Option<&[f64]> {
        let arrival = self.arrival?;
        let is_slow = Duration::from_nanos(arrival.latest.saturating_sub(arrival.first)) > SLOW_SCAN;
        (is_slow || self.recent.is_empty()).then(|| self.assembler.arriving())
    }
}
