//! What a recording holds and where, from one pass that keeps no samples.
//!
//! A place in a recording is the number of scans that have ended before it.

use std::path::Path;
use std::time::Instant;

use super::changes::Changes;
use super::chunks::FIRST_RECORD;
use super::packed_samples::Unpack;
use super::reader::{Reader, Stretch};
use super::scan_mark::ScanMark;
use crate::model::text::quoted;
use crate::model::{
    Error, Event, Instrument, Measurement, Note, NoteKind, Result, Role, SampleBlock, ScanEnd, TimedEvent,
};
use crate::settings::{Layer, as_recorded};

/// How many faults and damaged places are described.
const MAX_DESCRIBED: usize = 100;

/// What is known of the end of a run that did not say why it ended.
pub const CUT_OFF: &str = "it was cut off, as by a kill, a power cut or a full disk";

/// One measurement of a recording.
#[derive(Debug, Clone, Default)]
pub struct RecordedMeasurement {
    pub measurement: Measurement,
    /// The place where it was announced.
    pub start: u64,
    /// Scans that arrived whole.
    pub complete: u64,
    /// When it was announced, in nanoseconds since 1970, UTC.
    pub time: u64,
}

impl RecordedMeasurement {
    /// Whether any of its scans arrived whole.
    pub fn has_scans(&self) -> bool {
        self.complete > 0
    }

    fn is_usable_background(&self) -> bool {
        self.has_role(Role::Background) && self.has_scans()
    }

    fn has_role(&self, role: Role) -> bool {
        self.measurement.role == role
    }
}

/// The first and last time in a recording, in nanoseconds since 1970, UTC.
#[derive(Debug, Clone, Copy)]
pub struct TimeSpan {
    pub start: u64,
    pub end: u64,
}

/// Something that went wrong during the run.
#[derive(Debug, Clone)]
pub struct RecordedFault {
    /// Nanoseconds since 1970, UTC.
    pub time: u64,
    pub text: String,
}

/// The end of one of the runs that wrote the recording.
#[derive(Debug, Clone)]
pub struct RecordedEnd {
    /// Nanoseconds since 1970, UTC.
    pub time: u64,
    pub reason: String,
}

/// A chunk in which a scan ends.
#[derive(Debug, Clone, Copy)]
struct SeekPoint {
    /// Where the chunk begins, in bytes from the start of the file.
    offset: u64,
    /// The place just before the chunk.
    place: u64,
}

/// A scan that has begun and not yet ended.
#[derive(Debug, Clone, Copy, PartialEq)]
struct OpenScan {
    number: u64,
    /// Its samples so far, or `None` once some are missing.
    samples: Option<u64>,
}

#[derive(Debug, Clone, Default)]
pub struct Index {
    seek_points: Vec<SeekPoint>,
    instruments: Changes<Instrument>,
    settings: Changes<Layer>,
    open_scan: Option<OpenScan>,
    pub measurements: Vec<RecordedMeasurement>,
    /// Scans that ended, whole or not: the last place.
    pub scans: u64,
    /// Scans that arrived whole.
    pub complete: u64,
    /// Samples in all scans together.
    pub samples: u64,
    /// Samples in the longest complete scan.
    pub points: u32,
    /// `None` if the file holds no event.
    pub times: Option<TimeSpan>,
    pub faults: Vec<RecordedFault>,
    /// One for each run that has ended, unless it was cut off or is of the first release.
    pub ends: Vec<RecordedEnd>,
    /// Whether nothing follows the last of those.
    is_at_end_of_run: bool,
    pub mark: ScanMark,
    /// A description of each damaged place.
    pub damage: Vec<String>,
    /// Whether the recording was closed properly.
    pub finished: bool,
    /// How far into the file the pass has come.
    pub bytes: u64,
}

/// Building the index.
impl Index {
    pub fn of(path: &Path) -> Result<Self> {
        let mut index = Self::default();
        index.extend(&mut Reader::open(path)?, None)?;
        index.check(path)?;
        Ok(index)
    }

    /// Refuses a file in which nothing of ours was found.
    pub fn check(&self, path: &Path) -> Result<()> {
        if self.times.is_some() {
            return Ok(());
        }
        let reason = if self.damage.is_empty() {
            "it ends before its first scan"
        } else {
            "it is damaged throughout, compressed, or another program's MCAP file"
        };
        Err(Error::File(format!("{} holds no recording that can be read: {reason}", path.display())))
    }

    /// Goes on until `deadline`; `true` if it reached the end.
    pub fn extend(&mut self, reader: &mut Reader, deadline: Option<Instant>) -> Result<bool> {
        while let Some(stretch) = reader.next_stretch(Unpack::CountOnly)? {
            self.add_stretch(stretch);
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Ok(false);
            }
        }
        self.finished = reader.finished;
        self.bytes = reader.file_len();
        Ok(true)
    }

    fn add_stretch(&mut self, stretch: Stretch) {
        let place_before = self.scans;
        for recorded in stretch.events {
            self.add_event(recorded.timed.event, recorded.timed.time, recorded.samples as u64);
        }
        if self.scans > place_before {
            self.seek_points.push(SeekPoint { offset: stretch.offset, place: place_before });
        }
        if self.damage.len() < MAX_DESCRIBED {
            self.damage.extend(stretch.damage);
        }
        self.bytes = stretch.offset;
    }

    fn add_event(&mut self, event: Event, time: u64, samples: u64) {
        let times = self.times.get_or_insert(TimeSpan { start: time, end: time });
        times.end = times.end.max(time);
        self.mark.advance(&event);
        // The preamble may be written a second time after the end.
        self.is_at_end_of_run &= !matches!(event, Event::Samples(_) | Event::ScanEnd(_));
        match event {
            Event::Instrument(instrument) => self.instruments.add(self.scans, instrument),
            Event::Settings(settings) => self.settings.add_or_replace(self.scans, as_recorded(settings)),
            Event::Measurement(measurement) => self.add_measurement(measurement, time),
            Event::Samples(block) => self.add_samples(&block, samples),
            Event::ScanEnd(end) => self.end_scan(&end, time),
            Event::Fault(text) if self.faults.len() < MAX_DESCRIBED => self.faults.push(RecordedFault { time, text }),
            Event::Fault(_) => {}
            Event::End(reason) => {
                self.ends.push(RecordedEnd { time, reason });
                self.is_at_end_of_run = true;
            }
        }
    }

    /// A measurement is announced again in later chunks, perhaps under a new name.
    fn add_measurement(&mut self, measurement: Measurement, time: u64) {
        match self.measurements.last_mut() {
            Some(last) if last.measurement.number == measurement.number => last.measurement = measurement,
            Some(last) if last.measurement.number > measurement.number => {}
            _ => self.measurements.push(RecordedMeasurement { measurement, start: self.scans, complete: 0, time }),
        }
    }

    fn add_samples(&mut self, block: &SampleBlock, count: u64) {
        let samples_before = match self.open_scan {
            Some(open) if open.number == block.scan => open.samples,
            _ => Some(0),
        };
        let offset = u64::from(block.offset);
        let follows_without_gap = samples_before == Some(offset);
        self.open_scan = Some(OpenScan { number: block.scan, samples: follows_without_gap.then_some(offset + count) });
        self.samples += count;
    }

    fn end_scan(&mut self, end: &ScanEnd, time: u64) {
        let was_announced = self.measurements.last().is_some_and(|last| end.measurement <= last.measurement.number);
        if !was_announced {
            self.add_measurement(Measurement { number: end.measurement, ..Measurement::default() }, time);
        }
        self.scans += 1;

        let whole_scan = OpenScan { number: end.scan, samples: Some(end.points.into()) };
        let has_all_samples = self.open_scan.take() == Some(whole_scan);
        if !has_all_samples || end.fault.is_some() {
            return;
        }
        self.complete += 1;
        self.points = self.points.max(end.points);
        if let Some(last) = self.measurements.last_mut()
            && last.measurement.number == end.measurement
        {
            last.complete += 1;
        }
    }
}

/// Asking the index. A measurement is named by its position in [`Index::measurements`].
impl Index {
    /// A warning for each damaged place.
    pub fn damage_warnings(&self) -> Vec<Note> {
        self.damage.iter().map(|damage| Note::warning(NoteKind::FileDamaged, damage)).collect()
    }

    /// Why the last run ended, if it says so.
    pub fn ending(&self) -> Option<&str> {
        self.ends.last().filter(|_| self.is_at_end_of_run).map(|end| end.reason.as_str())
    }

    /// The end to give a recording that was never finished, by whoever closes it or adds to it later.
    pub fn cut_off_end(&self) -> Option<TimedEvent> {
        let time = self.times?.end;
        (!self.finished).then(|| TimedEvent { time, event: Event::End(CUT_OFF.into()) })
    }

    /// Samples of a scan that had not ended when the recording did.
    pub fn unfinished_samples(&self) -> u64 {
        self.open_scan.and_then(|open| open.samples).unwrap_or(0)
    }

    pub fn instrument_at(&self, place: u64) -> Instrument {
        self.instruments.at(place)
    }

    /// The instrument that took the last scan of a measurement.
    pub fn instrument_of(&self, measurement: usize) -> Instrument {
        self.instrument_at(self.end_of(measurement).saturating_sub(1).max(self.measurements[measurement].start))
    }

    pub fn settings_at(&self, place: u64) -> Layer {
        self.settings.at(place)
    }

    /// The measurement that the scan which ends at `place` belongs to.
    pub fn measurement_at(&self, place: u64) -> Option<usize> {
        if self.measurements.is_empty() {
            return None;
        }
        let begun = self.measurements.partition_point(|recorded| recorded.start < place);
        Some(begun.saturating_sub(1))
    }

    /// The place where a measurement ends.
    pub fn end_of(&self, measurement: usize) -> u64 {
        self.measurements.get(measurement + 1).map_or(self.scans, |next| next.start)
    }

    fn last_where(&self, matches: impl Fn(&RecordedMeasurement) -> bool) -> Option<usize> {
        self.measurements.iter().rposition(matches)
    }

    /// The last measurement with scans that was not just watched; failing that, the last with scans.
    pub fn last_measurement(&self) -> Option<usize> {
        let measured = self.last_where(|recorded| recorded.has_scans() && !recorded.has_role(Role::Monitor));
        measured.or_else(|| self.last_where(RecordedMeasurement::has_scans))
    }

    /// The last background with scans, which a later measurement would be divided by.
    pub fn last_background(&self) -> Option<usize> {
        self.last_where(RecordedMeasurement::is_usable_background)
    }

    /// The measurement of that number, or the last of that name.
    pub fn find(&self, number_or_name: &str) -> Result<usize> {
        let number: Option<u32> = number_or_name.parse().ok();
        let by_number = self.last_where(|recorded| Some(recorded.measurement.number) == number);
        // A run that is stopped may have begun one more of that name.
        let with_scans =
            self.last_where(|recorded| recorded.measurement.name == number_or_name && recorded.has_scans());
        let by_name = with_scans.or(self.last_where(|recorded| recorded.measurement.name == number_or_name));
        let in_any_case = self.last_where(|recorded| recorded.measurement.name.eq_ignore_ascii_case(number_or_name));
        by_number.or(by_name).or(in_any_case).ok_or_else(|| {
            let asked_for = quoted(number_or_name);
            Error::Setting(format!("there is no measurement {asked_for}; `centerburst info` lists them"))
        })
    }

    /// The background that a measurement is divided by: the last one before it. A background has none.
    pub fn background_of(&self, measurement: usize) -> Option<usize> {
        if self.measurements[measurement].has_role(Role::Background) {
            return None;
        }
        let earlier = &self.measurements[..measurement];
        earlier.iter().rposition(RecordedMeasurement::is_usable_background)
    }

    /// Puts `reader` at `place`.
    pub fn seek(&self, reader: &mut Reader, place: u64) -> Result<()> {
        let earlier_points = self.seek_points.partition_point(|point| point.place < place);
        let start_of_file = SeekPoint { offset: FIRST_RECORD, place: 0 };
        let nearest = self.seek_points[..earlier_points].last().unwrap_or(&start_of_file);
        reader.seek(nearest.offset);
        reader.skip_scans(place - nearest.place)
    }
}
