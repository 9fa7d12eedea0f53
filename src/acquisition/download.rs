//! From a sampler's memory to a recording.

use std::path::Path;

use super::run::stated;
use crate::model::text::counted;
use crate::model::{Error, Event, Measurement, Result, SampleBlock, ScanEnd, TimedEvent, now};
use crate::recording::{Index, Writer};
use crate::sampler::protocol::frame::fault_of;
use crate::sampler::{FetchedScan, Sampler};
use crate::settings::Layers;

/// Samples in one message of the recording.
const BLOCK: usize = 1 << 14;

pub struct Download<'a> {
    pub path: &'a Path,
    pub force: bool,
    pub erase: bool,
    pub layers: &'a Layers,
}

impl Download<'_> {
    /// Gives a sentence on what was done. `progress` gets the scans done and their number, and can call it off.
    pub fn run(&self, sampler: &mut Sampler, mut progress: impl FnMut(usize, usize) -> bool) -> Result<String> {
        let mut memory = sampler.memory()?;
        let listed = memory.list()?;
        if listed.is_empty() {
            return Ok("the sampler holds no scans, so no file is written".into());
        }
        let (instrument, mut writer, mut measurement) =
            (memory.identity.instrument.clone(), Writer::create(self.path, self.force)?, 0);
        let settings = self.layers.with_data(stated(&instrument)).resolve()?.processing();
        let mut write = |event| writer.write(&TimedEvent { time: now(), event });
        let copied = write(Event::Instrument(instrument)).and(write(Event::Settings(settings))).and_then(|()| {
            listed.iter().enumerate().try_for_each(|(done, entry)| {
                progress(done, listed.len()).then_some(()).ok_or(Error::Port("the download was stopped".into()))?;
                let FetchedScan { channels, values, status } = memory.fetch(*entry)?;
                let scan = done as u64 + 1;
                if entry.tag.opens || measurement == 0 {
                    measurement += 1;
                    write(Event::Measurement(Measurement { number: measurement, ..Measurement::default() }))?;
                }
                for (offset, values) in (0..).step_by(BLOCK).zip(values.chunks(BLOCK * channels.count())) {
                    write(Event::Samples(SampleBlock { scan, measurement, offset, channels, values: values.into() }))?;
                }
                write(Event::ScanEnd(ScanEnd {
                    scan,
                    measurement,
                    direction: entry.tag.direction,
                    points: entry.points,
                    fault: fault_of(status),
                }))
            })
        });
        let finished = writer.finish();
        copied
            .and(finished)
            .map_err(|error| error.about(format!("{} is not complete, and nothing was erased", self.path.display())))?;
        let index = Index::of(self.path)?;
        if !index.finished
            || !index.damage.is_empty()
            || index.samples != listed.iter().map(|entry| u64::from(entry.points)).sum::<u64>()
        {
            return Err(Error::File(format!(
                "{} does not read back whole, so nothing was erased; check the disk",
                self.path.display()
            )));
        }
        self.erase.then(|| memory.erase(listed.len())).transpose()?;
        Ok(format!(
            "downloaded {} ({} marked bad) of {} to {}; the sampler {}",
            counted(index.scans, "scan"),
            index.scans - index.complete,
            counted(measurement, "measurement"),
            self.path.display(),
            if self.erase { "is erased" } else { "still holds them" }
        ))
    }
}
