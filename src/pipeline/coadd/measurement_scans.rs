//! The scans of one measurement, with their co-add as its cache.

use std::sync::Arc;

use super::coadder::Coadder;
use super::interferogram::{Interferogram, Screening};
use crate::model::{Instrument, Measurement, Note, Result, Role, Scan};
use crate::settings::{Scope, Settings};

/// Memory for the raw scans of one measurement, from which it is redone when a setting that acts
/// on single scans changes.
const RAW_SCAN_BYTES: usize = 16 << 20;

#[derive(Debug, Clone)]
pub struct MeasurementScans {
    pub measurement: Measurement,
    settings: Arc<Settings>,
    instrument: Instrument,
    coadder: Coadder,
    /// What its scans cannot show.
    warnings: Vec<Note>,
    /// Every scan so far, until they outgrow their memory.
    raw_scans: Option<Vec<Scan>>,
    /// The bytes that further raw scans may take.
    room: usize,
    /// The co-add, until another scan comes.
    result: Option<Result<Arc<Interferogram>>>,
}

impl MeasurementScans {
    pub fn new(measurement: Measurement, settings: Arc<Settings>, instrument: Instrument) -> Self {
        let coadder = Coadder::new(Arc::clone(&settings), instrument.clone());
        let raw_scans = Some(Vec::new());
        Self {
            measurement,
            settings,
            instrument,
            coadder,
            warnings: Vec::new(),
            raw_scans,
            room: RAW_SCAN_BYTES,
            result: None,
        }
    }

    /// Scans from a file, which are in memory anyway.
    pub fn of_scans(scans: &[Scan], settings: Arc<Settings>, instrument: Instrument) -> Self {
        let mut all = Self { room: usize::MAX, ..Self::new(Measurement::default(), settings, instrument) };
        for scan in scans {
            all.add(scan.clone());
        }
        all
    }

    pub fn settings(&self) -> &Arc<Settings> {
        &self.settings
    }

    /// Whether it has all the scans that it was to have.
    pub fn is_complete(&self) -> bool {
        // Judging the scans is worth it only once enough have come.
        let is_reached = |target: u64| self.coadder.scans_seen() >= target && self.coadder.accepted() >= target;
        self.measurement.target.is_some_and(|target| is_reached(target.into()))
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
        match &mut self.raw_scans {
            // The first scan is kept, however long it is.
            Some(raw_scans) if scan.bytes() <= self.room || raw_scans.is_empty() => {
                self.room = self.room.saturating_sub(scan.bytes());
                raw_scans.push(scan);
            }
            _ => self.raw_scans = None,
        }
    }

    /// Follows a change of settings. `false` if that needs scans that are no longer in memory.
    pub fn adopt(&mut self, settings: &Arc<Settings>) -> bool {
        let of_scans = |settings: &Settings| settings.of_scopes(Scope::Scan..=Scope::Scan);
        if of_scans(settings) != of_scans(&self.settings) {
            let Some(raw_scans) = &self.raw_scans else { return false };
            self.coadder = Coadder::new(Arc::clone(settings), self.instrument.clone());
            for scan in raw_scans {
                if !self.is_complete() {
                    self.coadder.add(scan);
                }
            }
            self.result = None;
        }
        self.settings = Arc::clone(settings);
        true
    }

    pub fn warn(&mut self, warning: Note) {
        self.warnings.push(warning);
        self.result = None;
    }

    pub fn scans_seen(&self) -> u64 {
        self.coadder.scans_seen()
    }

    pub fn screening(&self) -> Screening {
        self.coadder.screening()
    }

    /// How many scans are in the co-add.
    pub fn accepted(&self) -> u64 {
        self.coadder.accepted()
    }

    /// The co-added scans: the same allocation until another is added.
    pub fn interferogram(&mut self) -> Result<Arc<Interferogram>> {
        let coadd = || {
            let mut interferogram = self.coadder.result()?;
            interferogram.notes.extend(self.warnings.iter().cloned());
            Ok(Arc::new(interferogram))
        };
        self.result.get_or_insert_with(coadd).clone()
    }
}
