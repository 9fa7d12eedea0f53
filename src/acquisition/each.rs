//! One spectrum a scan, for kinetics: computed on every core, and handed over in order.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};

use super::Dataset;
use super::side::Held;
use crate::model::{Error, Result, Scan};
use crate::pipeline::{Beam, Inputs, Outcome, Pipeline, Series};
use crate::settings::Layers;

enum Job {
    Scan(Scan),
    Trace(Beam),
}

/// How many results a worker may be ahead of the output.
const LEAD: usize = 6;

/// Results on their way out in order. Whoever brings the one that is due passes on all that are ready,
/// while the other workers go on.
struct Line<F> {
    /// The index that is due, and those that wait for it.
    waiting: Mutex<(usize, BTreeMap<usize, Result<Outcome>>)>,
    moved: Condvar,
    take: Mutex<F>,
    failure: OnceLock<Error>,
}

impl<F: FnMut(Result<Outcome>) -> Result<()>> Line<F> {
    fn pass(&self, index: usize, result: Result<Outcome>) {
        let lock = || self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        let mut waiting =
            self.moved.wait_while(lock(), |(due, _)| index > *due + LEAD).unwrap_or_else(PoisonError::into_inner);
        waiting.1.insert(index, result);
        let mut due = waiting.0;
        while let Some(result) = waiting.1.remove(&due) {
            drop(waiting);
            if self.failure.get().is_none()
                && let Err(error) = self.take.lock().unwrap_or_else(PoisonError::into_inner)(result)
            {
                self.failure.get_or_init(|| error);
            }
            (waiting, due) = (lock(), due + 1);
            waiting.0 = due;
            self.moved.notify_all();
        }
    }
}

impl Dataset {
    /// How many results [`Self::each`] gives.
    pub(crate) fn count(&self) -> usize {
        match &self.sample.held {
            Held::Scans(scans) => scans.len(),
            Held::Rows(_, rows) => rows.count,
            Held::Spectra(spectra) => spectra.len(),
            Held::Take(_, index, take) => index.takes[*take].complete as usize,
        }
    }

    /// Gives `take` the result of each scan or trace. Only a few are in memory at a time.
    pub(crate) fn each(
        &mut self,
        layers: &Layers,
        take: impl FnMut(Result<Outcome>) -> Result<()> + Send,
    ) -> Result<()> {
        let settings = self.sample.settings(layers)?;
        let (background, slit, side) =
            (self.background(&settings, layers)?.map(|named| named.1), self.slit.read(&settings)?, &self.sample);
        // With nothing else to show a lost sample, a scan that is shorter than the others has lost some.
        let whole = match &side.held {
            Held::Scans(scans) if settings.screen => scans
                .iter()
                .filter(|scan| scan.reference.is_none() && scan.position.is_none())
                .map(|scan| scan.signal.len())
                .max(),
            _ => None,
        };
        let beam = |job| match (job, whole) {
            (Job::Trace(beam), _) => Ok(beam),
            (Job::Scan(scan), Some(whole))
                if scan.signal.len() + settings.length_tolerance.map_or(1, |tolerance| tolerance.0) < whole =>
            {
                Err(Error::Data(format!("wrong length: {} samples where others have {whole}", scan.signal.len())))
            }
            (Job::Scan(scan), _) => Series::of_scans(&[scan], Arc::clone(&settings), side.instrument.clone()).beam(),
        };
        let line =
            Line { waiting: Mutex::default(), moved: Condvar::new(), take: Mutex::new(take), failure: OnceLock::new() };
        let work = |jobs: crossbeam_channel::Receiver<(usize, Job)>| {
            let mut pipeline = Pipeline::default();
            for (index, job) in jobs {
                let run = || {
                    pipeline.run(
                        &Inputs { sample: beam(job)?, background: background.clone(), slit: slit.clone() },
                        &settings,
                    )
                };
                // A worker that died would leave the others waiting for its result.
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
                    .unwrap_or_else(|_| Err(Error::Data("the processing failed".into())));
                line.pass(index, result);
            }
        };
        let read = std::thread::scope(|scope| {
            let (queue, jobs) = crossbeam_channel::bounded(2);
            for jobs in vec![jobs; std::thread::available_parallelism().map_or(1, |cores| cores.get().min(16))] {
                scope.spawn(|| work(jobs));
            }
            let mut numbers = 0..;
            let mut send = |job| {
                let _ = queue.send((numbers.next().unwrap_or(0), job));
                line.failure.get().cloned().map_or(Ok(()), Err)
            };
            match &side.held {
                Held::Spectra(spectra) => {
                    spectra.iter().try_for_each(|spectrum| send(Job::Trace(Beam::Spectrum(Arc::clone(spectrum)))))
                }
                _ => side.each_scan(|scan| send(Job::Scan(scan))),
            }
        });
        line.failure.into_inner().map_or(read, Err)
    }
}
