//! From a sampler's memory to a recording.

use std::path::Path;

use super::stated_settings::settings_stated_by;
use crate::model::text::counted;
use crate::model::{Error, Event, Measurement, Result, SampleBlock, ScanEnd, TimedEvent};
use crate::recording::{Index, Writer};
use crate::sampler::protocol::frame::{ScanSummary, fault_of};
use crate::sampler::{FetchedScan, Sampler, SamplerMemory};
use crate::settings::Layers;

/// Samples in one message of the recording.
const BLOCK: usize = 1 << 14;

pub struct Download<'a> {
    /// The recording to write.
    pub path: &'a Path,
    /// Whether a file there may be replaced.
    pub force: bool,
    /// Whether to erase the sampler's memory once the recording reads back whole.
    pub erase: bool,
    pub layers: &'a Layers,
}

/// The recording that fetched scans go to.
struct Recording {
    writer: Writer,
    /// How many it has so far, which is also the number of the last.
    scans: u64,
    measurements: u32,
}

impl Recording {
    fn write(&mut self, event: Event) -> Result<()> {
        self.writer.write(&TimedEvent::now(event))
    }

    fn add_scan(&mut self, entry: ScanSummary, FetchedScan { channels, values, status }: FetchedScan) -> Result<()> {
        if entry.tag.opens_measurement || self.measurements == 0 {
            self.measurements += 1;
            self.write(Event::Measurement(Measurement { number: self.measurements, ..Measurement::default() }))?;
        }
        self.scans += 1;
        let scan = self.scans;
        let measurement = self.measurements;
        let offsets = (0..).step_by(BLOCK);
        for (offset, values) in offsets.zip(values.chunks(BLOCK * channels.count())) {
            self.write(Event::Samples(SampleBlock { scan, measurement, offset, channels, values: values.into() }))?;
        }
        let direction = entry.tag.direction;
        self.write(Event::ScanEnd(ScanEnd {
            dropped: 0,
            scan,
            measurement,
            direction,
            points: entry.points,
            fault: fault_of(status),
        }))
    }
}

impl Download<'_> {
    /// Gives a sentence on what was done. `progress` gets the scans done and their number, and calls the download
    /// off by returning `false`.
    pub fn run(&self, sampler: &mut Sampler, mut progress: impl FnMut(usize, usize) -> bool) -> Result<String> {
        let mut memory = sampler.memory()?;
        let listed = memory.list()?;
        if listed.is_empty() {
            return Ok("the sampler holds no scans, so no file is written".into());
        }
        let mut recording = Recording { writer: Writer::create(self.path, self.force)?, scans: 0, measurements: 0 };
        let copied = self.copy(&mut memory, &listed, &mut recording, &mut progress);
        let reason =
            if copied.is_ok() { "all the sampler's stored scans were downloaded" } else { "the download failed" };
        let finished = recording.write(Event::End(reason.into())).and_then(|()| recording.writer.finish());
        copied
            .and(finished)
            .map_err(|error| error.about(format!("{} is not complete, and nothing was erased", self.path.display())))?;
        let index = self.read_back(&listed)?;
        if self.erase {
            memory.erase(listed.len())?;
        }
        Ok(format!(
            "downloaded {} ({} marked bad) of {} to {}; the sampler {}",
            counted(index.scans, "scan"),
            index.scans - index.complete,
            counted(recording.measurements, "measurement"),
            self.path.display(),
            if self.erase { "is erased" } else { "still holds them" }
        ))
    }

    fn copy(
        &self,
        memory: &mut SamplerMemory,
        listed: &[ScanSummary],
        recording: &mut Recording,
        progress: &mut impl FnMut(usize, usize) -> bool,
    ) -> Result<()> {
        let instrument = memory.identity.instrument.clone();
        let settings = self.layers.with_data(settings_stated_by(&instrument)).resolve()?;
        recording.write(Event::Instrument(instrument))?;
        recording.write(Event::Settings(settings.processing()))?;
        for (done, &entry) in listed.iter().enumerate() {
            if !progress(done, listed.len()) {
                return Err(Error::Port("the download was stopped".into()));
            }
            recording.add_scan(entry, memory.fetch(entry)?)?;
        }
        Ok(())
    }

    /// Fails unless the recording holds every sample that was listed.
    fn read_back(&self, listed: &[ScanSummary]) -> Result<Index> {
        let index = Index::of(self.path)?;
        let listed_samples: u64 = listed.iter().map(|entry| u64::from(entry.points)).sum();
        if !index.finished || !index.damage.is_empty() || index.samples != listed_samples {
            return Err(Error::File(format!(
                "{} does not read back whole, so nothing was erased; check the disk",
                self.path.display()
            )));
        }
        Ok(index)
    }
}
