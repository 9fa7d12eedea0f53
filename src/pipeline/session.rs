//! Turning the events of a run into measurements. Live and replay feed it the same events.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Beam, Coadder, Screening};
use crate::model::{Assembler, Event, Instrument, Measurement, Result, Role, Scan, Stamped};
use crate::settings::{Settings, Stage};

/// Memory for the raw scans of one measurement, from which it is redone when a setting that acts
/// on single scans changes.
const KEPT_BYTES: usize = 16 << 20;

/// The scans of one measurement.
#[derive(Debug, Clone)]
pub struct Series {
    pub measurement: Measurement,
    settings: Arc<Settings>,
    instrument: Instrument,
    coadder: Coadder,
    /// Every scan so far, until they outgrow their room.
    kept: Option<VecDeque<Scan>>,
    room: usize,
    result: Option<Result<Beam>>,
}

impl Series {
    pub fn new(measurement: Measurement, settings: Arc<Settings>, instrument: Instrument) -> Self {
        let coadder = Coadder::new(Arc::clone(&settings), instrument.clone());
        Self { measurement, settings, instrument, coadder, kept: Some(VecDeque::new()), room: KEPT_BYTES, result: None }
    }

    /// Scans from a file, which are in memory anyway.
    pub fn of_scans(scans: &[Scan], settings: Arc<Settings>, instrument: Instrument) -> Self {
        let mut series = Self { room: usize::MAX, ..Self::new(Measurement::default(), settings, instrument) };
        scans.iter().for_each(|scan| series.add(scan.clone()));
        series
    }

    pub fn is_complete(&self) -> bool {
        self.measurement.target.is_some_and(|target| self.coadder.accepted() >= u64::from(target))
    }

    pub fn add(&mut self, scan: Scan) {
        if self.is_complete() {
            return;
        }
        if self.measurement.role == Role::Monitor {
            // A damaged scan is no reason to blank the screen.
            if scan.fault.is_some() {
                return;
            }
            *self = Self::new(self.measurement.clone(), Arc::clone(&self.settings), self.instrument.clone());
        }
        self.coadder.add(&scan);
        self.result = None;
        match (&mut self.kept, self.room.checked_sub(scan.bytes())) {
            (Some(kept), room) if room.is_some() || kept.is_empty() => {
                kept.push_back(scan);
                self.room = room.unwrap_or(0);
            }
            _ => self.kept = None,
        }
    }

    /// Follows a change of settings. `false` if that needs scans that are no longer in memory.
    pub fn adopt(&mut self, settings: &Arc<Settings>) -> bool {
        let of_scans = |settings: &Settings| settings.of_stages(Stage::Scan..=Stage::Scan);
        if of_scans(settings) != of_scans(&self.settings) {
            let Some(kept) = &self.kept else { return false };
            self.coadder = Coadder::new(Arc::clone(settings), self.instrument.clone());
            for scan in kept {
                if !self.is_complete() {
                    self.coadder.add(scan);
                }
            }
            self.result = None;
        }
        self.settings = Arc::clone(settings);
        true
    }

    pub fn screening(&self) -> Screening {
        self.coadder.screening()
    }

    pub fn accepted(&self) -> u64 {
        self.coadder.accepted()
    }

    /// The co-added scans: the same allocation until another is added.
    pub fn beam(&mut self) -> Result<Beam> {
        self.result.get_or_insert_with(|| Ok(Beam::Interferogram(Arc::new(self.coadder.result()?)))).clone()
    }
}

#[derive(Debug)]
pub struct Session {
    pub instrument: Instrument,
    pub current: Series,
    /// The last background that was finished.
    pub background: Option<Series>,
    /// The last three scans that arrived whole.
    pub recent: Vec<Scan>,
    assembler: Assembler,
    /// When the arriving scan's first and latest samples came.
    arriving_since: Option<(u64, u64)>,
}

impl Session {
    pub fn new(settings: Arc<Settings>) -> Self {
        let current = Series::new(Measurement::default(), settings, Instrument::default());
        Self {
            instrument: Instrument::default(),
            current,
            background: None,
            recent: Vec::new(),
            assembler: Assembler::default(),
            arriving_since: None,
        }
    }

    /// Takes the next event. Settings and faults are for the caller to act on.
    pub fn feed(&mut self, event: &Event) {
        match event {
            Event::Instrument(instrument) if *instrument != self.instrument => {
                self.instrument = instrument.clone();
                self.restart(self.current.measurement.clone());
            }
            Event::Measurement(measurement)
                if *measurement != self.current.measurement
                    && measurement.number >= self.current.measurement.number =>
            {
                self.begin(measurement.clone())
            }
            Event::Samples(block) => self.assembler.push(block),
            Event::ScanEnd(end) => {
                let scan = self.assembler.end(end);
                if end.measurement > self.current.measurement.number {
                    // Its announcement was lost with a damaged part of the recording.
                    self.begin(Measurement { number: end.measurement, ..Measurement::default() });
                }
                if scan.fault.is_none() {
                    self.recent.drain(..self.recent.len().saturating_sub(2));
                    self.recent.push(scan.clone());
                }
                if end.measurement == self.current.measurement.number {
                    self.current.add(scan);
                }
            }
            _ => {}
        }
    }

    /// [`Self::feed`], noting how long the arriving scan has taken.
    pub fn feed_at(&mut self, Stamped { time, event }: &Stamped) {
        match event {
            Event::Samples(_) => {
                self.arriving_since = Some((self.arriving_since.map_or(*time, |times| times.0), *time))
            }
            Event::ScanEnd(_) => self.arriving_since = None,
            _ => {}
        }
        self.feed(event);
    }

    /// Whether the arriving scan is worth watching: it is the first, or has taken over two seconds.
    pub fn is_slow(&self) -> bool {
        self.arriving_since
            .is_some_and(|(first, last)| self.recent.is_empty() || last.saturating_sub(first) > 2_000_000_000)
    }

    fn restart(&mut self, measurement: Measurement) -> Series {
        let fresh = Series::new(measurement, Arc::clone(&self.current.settings), self.instrument.clone());
        std::mem::replace(&mut self.current, fresh)
    }

    fn begin(&mut self, measurement: Measurement) {
        if measurement.number == self.current.measurement.number {
            self.current.measurement = measurement;
            return;
        }
        let finished = self.restart(measurement);
        if finished.measurement.role == Role::Background && finished.accepted() > 0 {
            self.background = Some(finished);
        }
    }

    /// Follows a change of settings. `false` if a measurement could not, and was dropped.
    pub fn adopt(&mut self, settings: &Arc<Settings>) -> bool {
        let background = self.background.take_if(|background| !background.adopt(settings)).is_none();
        let current = self.current.adopt(settings);
        if !current {
            self.current.settings = Arc::clone(settings);
            self.restart(self.current.measurement.clone());
        }
        background && current
    }

    /// The background that the current measurement is divided by.
    pub fn background_beam(&mut self) -> Option<Beam> {
        let applies = self.current.measurement.role != Role::Background;
        self.background.as_mut().filter(|_| applies)?.beam().ok()
    }

    /// The detector samples of the scan that is arriving.
    pub fn arriving(&self) -> &[f64] {
        self.assembler.arriving()
    }
}
