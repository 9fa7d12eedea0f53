//! One spectrum a scan, for kinetics: computed on every core, and handed over in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::in_order::InOrder;
use super::opened::Dataset;
use super::sample_or_background::{Contents, SampleOrBackground};
use super::slit_file::SlitFile;
use crate::model::{Error, Instrument, Note, Result, Scan, Slit, Spectrum};
use crate::pipeline::{Beam, Inputs, MeasurementScans, Pipeline, ProcessedSpectrum};
use crate::settings::{Layers, Settings};

const MAX_THREADS: usize = 16;

/// What one result is made from.
enum ScanOrTrace {
    Scan(Scan),
    Trace(Arc<Spectrum>),
}

struct Task {
    /// Its place among the results.
    index: usize,
    data: ScanOrTrace,
}

/// What is the same for every scan.
struct Processing {
    settings: Arc<Settings>,
    instrument: Instrument,
    background: Option<Beam>,
    slit: Option<Slit>,
    /// The samples in a scan that has lost none, if that is known.
    whole_length: Option<usize>,
}

/// With nothing else to show a lost sample, a scan that is shorter than the others has lost some.
fn whole_length(sample: &SampleOrBackground) -> Option<usize> {
    let Contents::Scans(scans) = &sample.contents else { return None };
    let with_one_channel = scans.iter().filter(|scan| scan.reference.is_none() && scan.position.is_none());
    with_one_channel.map(|scan| scan.signal.len()).max()
}

impl Processing {
    fn beam_of(&self, data: ScanOrTrace) -> Result<Beam> {
        let scan = match data {
            ScanOrTrace::Trace(spectrum) => return Ok(Beam::Spectrum(spectrum)),
            ScanOrTrace::Scan(scan) => scan,
        };
        let len = scan.signal.len();
        let tolerance = self.settings.length_tolerance.unwrap_or(1);
        if let Some(whole) = self.whole_length.filter(|whole| len + tolerance < *whole) {
            return Err(Error::Data(format!("wrong length: {len} samples where others have {whole}")));
        }
        let mut alone = MeasurementScans::of_scans(&[scan], Arc::clone(&self.settings), self.instrument.clone());
        alone.interferogram().map(Beam::Interferogram)
    }

    fn process(&self, data: ScanOrTrace, pipeline: &mut Pipeline) -> Result<ProcessedSpectrum> {
        let inputs =
            Inputs { sample: self.beam_of(data)?, background: self.background.clone(), slit: self.slit.clone() };
        pipeline.run(&inputs, &self.settings)
    }

    /// One thread's work, until the tasks end.
    fn work(&self, tasks: Receiver<Task>, deliver: impl Fn(usize, Result<ProcessedSpectrum>)) {
        let mut pipeline = Pipeline::default();
        for Task { index, data } in tasks {
            // A thread that died would leave the others waiting for its result.
            let result = catch_unwind(AssertUnwindSafe(|| self.process(data, &mut pipeline)));
            deliver(index, result.unwrap_or_else(|_| Err(Error::Data("the processing failed".into()))));
        }
    }
}

impl Dataset {
    /// How many results [`Self::process_each`] gives.
    pub(crate) fn count(&self) -> usize {
        self.sample.count()
    }

    /// Gives `receive` the result of each scan or trace. Only a few are in memory at a time.
    /// The first spectrum comes with the notes on flags that do nothing.
    pub(crate) fn process_each(
        &mut self,
        layers: &Layers,
        mut receive: impl FnMut(Result<ProcessedSpectrum>, Vec<Note>) -> Result<()> + Send,
    ) -> Result<()> {
        let settings = self.settings(layers)?;
        let processing = Processing {
            instrument: self.sample.instrument_with(layers)?,
            background: self.background(&settings, layers)?.map(|background| background.beam),
            slit: SlitFile::default().read(&settings)?,
            whole_length: whole_length(&self.sample).filter(|_| settings.screen),
            settings,
        };
        // The flags are the same for all scans, so they are spoken of once.
        let facts = self.facts(&processing.settings, processing.background.as_ref());
        let mut has_spoken = false;
        let results = InOrder::new(|result: Result<ProcessedSpectrum>| {
            let of_flags = result.as_ref().ok().filter(|_| !std::mem::replace(&mut has_spoken, true));
            let of_flags =
                of_flags.map(|first| self.notes_on_flags(&layers.chosen, &processing.settings, facts, first));
            receive(result, of_flags.unwrap_or_default())
        });
        let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS));
        let read = std::thread::scope(|scope| {
            let (queue, tasks) = crossbeam_channel::bounded(2);
            for tasks in vec![tasks; threads] {
                scope.spawn(|| processing.work(tasks, |index, result| results.deliver(index, result)));
            }
            let mut index = 0;
            let mut send = |data| {
                let _ = queue.send(Task { index, data });
                index += 1;
                results.check()
            };
            match &self.sample.contents {
                Contents::Spectra(spectra) => spectra.iter().cloned().map(ScanOrTrace::Trace).try_for_each(send),
                _ => self.sample.for_each_scan(|scan| send(ScanOrTrace::Scan(scan))),
            }
        });
        results.check().and(read)
    }
}
