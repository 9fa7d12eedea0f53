//! What a recording holds and where, from one pass that keeps no samples.
//!
//! A place in a recording is the number of scans that have ended before it.

use std::path::Path;
use std::time::Instant;

use super::Reader;
use crate::model::{Error, Event, Instrument, Measurement, Note, NoteKind, Result, Role, ScanEnd};
use crate::settings::{Layer, only_known};

/// How many faults and damaged places are described.
const DESCRIBED: usize = 100;

/// One measurement of a recording.
#[derive(Debug, Clone, Default)]
pub struct RecordedMeasurement {
    pub measurement: Measurement,
    /// The place where it was announced.
    pub start: u64,
    /// Scans that arrived whole.
    pub complete: u64,
    pub time: u64,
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

#[derive(Debug, Clone, Default)]
pub struct Index {
    /// Chunks in which a scan ends, with the place before each.
    chunks: Vec<(u64, u64)>,
    /// Every change, with its place.
    instruments: Vec<(u64, Instrument)>,
    settings: Vec<(u64, Layer)>,
    pub measurements: Vec<RecordedMeasurement>,
    /// Scans that ended, whole or not: the last place.
    pub scans: u64,
    pub complete: u64,
    pub samples: u64,
    /// Samples in the longest complete scan.
    pub points: u32,
    pub times: Option<TimeSpan>,
    pub faults: Vec<RecordedFault>,
    pub damage: Vec<String>,
    pub finished: bool,
    /// How far the pass has come.
    pub bytes: u64,
    /// The scan that is arriving, and its samples so far unless some are missing.
    arriving: Option<(u64, Option<u64>)>,
}

fn in_force<T>(changes: &[(u64, T)], place: u64) -> Option<&T> {
    changes.get(changes.partition_point(|change| change.0 <= place).saturating_sub(1)).map(|change| &change.1)
}

impl Index {
    pub fn of(path: &Path) -> Result<Self> {
        let mut index = Self::default();
        index.extend(&mut Reader::open(path)?, None)?;
        index.check(path)?;
        Ok(index)
    }

    /// Refuses a file in which nothing of ours was found.
    pub fn check(&self, path: &Path) -> Result<()> {
        let why = match (self.times, self.damage.first()) {
            (Some(_), _) => return Ok(()),
            (None, None) => "it ends before its first scan",
            (None, Some(_)) => "it is damaged throughout, compressed, or another program's MCAP file",
        };
        Err(Error::File(format!("{} holds no recording that can be read: {why}", path.display())))
    }

    /// Goes on until `deadline`; `true` if it reached the end.
    pub fn extend(&mut self, reader: &mut Reader, deadline: Option<Instant>) -> Result<bool> {
        while let Some(stretch) = reader.stretch(false)? {
            let before = self.scans;
            for (timed, samples) in stretch.events {
                self.times = Some(self.times.map_or(TimeSpan { start: timed.time, end: timed.time }, |span| {
                    TimeSpan { end: span.end.max(timed.time), ..span }
                }));
                self.note(timed.event, timed.time, samples as u64);
            }
            self.chunks.extend((self.scans > before).then_some((stretch.offset, before)));
            self.damage.extend(stretch.damage.filter(|_| self.damage.len() < DESCRIBED));
            self.bytes = stretch.offset;
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Ok(false);
            }
        }
        (self.finished, self.bytes) = (reader.finished, reader.file_len());
        Ok(true)
    }

    fn note(&mut self, event: Event, time: u64, samples: u64) {
        match event {
            Event::Instrument(instrument) if self.instruments.last().is_none_or(|last| last.1 != instrument) => {
                self.instruments.push((self.scans, instrument))
            }
            Event::Settings(settings) => {
                let settings = only_known(settings);
                if self.settings.last().is_none_or(|last| last.1 != settings) {
                    self.settings.pop_if(|last| last.0 == self.scans);
                    self.settings.push((self.scans, settings));
                }
            }
            Event::Measurement(measurement) => self.announce(measurement, time),
            Event::Samples(block) => {
                let so_far =
                    self.arriving.filter(|arriving| arriving.0 == block.scan).map_or(Some(0), |arriving| arriving.1);
                self.arriving = Some((
                    block.scan,
                    so_far.filter(|so_far| *so_far == u64::from(block.offset)).map(|so_far| so_far + samples),
                ));
                self.samples += samples;
            }
            Event::ScanEnd(end) => self.end(&end, time),
            Event::Fault(text) if self.faults.len() < DESCRIBED => self.faults.push(RecordedFault { time, text }),
            _ => {}
        }
    }

    fn announce(&mut self, measurement: Measurement, time: u64) {
        match self.measurements.last_mut() {
            Some(last) if last.measurement.number == measurement.number => last.measurement = measurement,
            Some(last) if last.measurement.number > measurement.number => {}
            _ => self.measurements.push(RecordedMeasurement { measurement, start: self.scans, complete: 0, time }),
        }
    }

    fn end(&mut self, end: &ScanEnd, time: u64) {
        if self.measurements.last().is_none_or(|last| end.measurement > last.measurement.number) {
            self.announce(Measurement { number: end.measurement, ..Measurement::default() }, time);
        }
        self.scans += 1;
        if self.arriving.take() == Some((end.scan, Some(end.points.into()))) && end.fault.is_none() {
            self.complete += 1;
            self.points = self.points.max(end.points);
            self.measurements
                .last_mut()
                .filter(|last| last.measurement.number == end.measurement)
                .into_iter()
                .for_each(|last| last.complete += 1);
        }
    }

    /// A warning for each damaged place.
    pub fn damage_warnings(&self) -> Vec<Note> {
        self.damage.iter().map(|damage| Note::warning(NoteKind::FileDamaged, damage)).collect()
    }

    /// Samples of a scan that had not ended when the recording did.
    pub fn unfinished_samples(&self) -> u64 {
        self.arriving.and_then(|arriving| arriving.1).unwrap_or(0)
    }

    pub fn instrument_at(&self, place: u64) -> Instrument {
        in_force(&self.instruments, place).cloned().unwrap_or_default()
    }

    pub fn settings_at(&self, place: u64) -> Layer {
        in_force(&self.settings, place).cloned().unwrap_or_default()
    }

    /// The take that the scan which ends at `place` belongs to.
    pub fn measurement_at(&self, place: u64) -> Option<usize> {
        (!self.measurements.is_empty())
            .then(|| self.measurements.partition_point(|take| take.start < place).saturating_sub(1))
    }

    /// The place where a take ends.
    pub fn end_of(&self, take: usize) -> u64 {
        self.measurements.get(take + 1).map_or(self.scans, |next| next.start)
    }

    /// The last take with scans that was measured and not just watched; failing that, any with scans.
    pub fn last_measurement(&self) -> Option<usize> {
        let last = |watched: bool| {
            self.measurements
                .iter()
                .rposition(|take| take.complete > 0 && (take.measurement.role == Role::Monitor) == watched)
        };
        last(false).or(last(true))
    }

    /// The take of that number, or the last of that name.
    pub fn find(&self, wanted: &str) -> Result<usize> {
        let by =
            |test: &dyn Fn(&Measurement) -> bool| self.measurements.iter().rposition(|take| test(&take.measurement));
        let found = by(&|it| wanted.parse() == Ok(it.number)).or(by(&|it| it.name == wanted));
        found.ok_or_else(|| {
            Error::Setting(format!(
                "there is no measurement {}; `centerburst info` lists them",
                crate::model::text::quoted(wanted)
            ))
        })
    }

    /// The background that a take is divided by.
    pub fn background_of(&self, take: usize) -> Option<usize> {
        let is_background = |take: &RecordedMeasurement| take.measurement.role == Role::Background;
        self.measurements[..take]
            .iter()
            .rposition(|take| is_background(take) && take.complete > 0)
            .filter(|_| !is_background(&self.measurements[take]))
    }

    /// Puts `reader` at `place`.
    pub fn seek(&self, reader: &mut Reader, place: u64) -> Result<()> {
        let chunk = self.chunks.partition_point(|chunk| chunk.1 < place).checked_sub(1);
        let (offset, before) = chunk.map_or((mcap::MAGIC.len() as u64, 0), |chunk| self.chunks[chunk]);
        reader.seek(offset);
        reader.pass(place - before)
    }
}
