//! One spectrum a scan, for kinetics: computed on every core, and handed over in order.

use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::Dataset;
use super::side::Held;
use crate::model::{Error, Result, Scan};
use crate::pipeline::{Beam, Inputs, Outcome, Pipeline, Series};
use crate::settings::Layers;

enum Job {
    Scan(Scan),
    Trace(Beam),
}

/// The next result that is due, where results go, and whether that still takes them.
struct Turn<F>(usize, F, Result<()>);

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
        let (turn, moved) = (Mutex::new(Turn(0, take, Ok(()))), Condvar::new());
        let work = |jobs: crossbeam_channel::Receiver<(usize, Job)>| {
            let mut pipeline = Pipeline::default();
            for (index, job) in jobs {
                let run = || {
                    pipeline.run(
                        &Inputs { sample: beam(job)?, background: background.clone(), slit: slit.clone() },
                        &settings,
                    )
                };
                // A worker that died would leave the others waiting for its turn.
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
                    .unwrap_or_else(|_| Err(Error::Data("the processing failed".into())));
                let mut turn = moved
                    .wait_while(turn.lock().unwrap_or_else(PoisonError::into_inner), |turn| turn.0 != index)
                    .unwrap_or_else(PoisonError::into_inner);
                turn.0 += 1;
                turn.2 = turn.2.clone().and_then(|()| turn.1(result));
                moved.notify_all();
                if turn.2.is_err() {
                    return;
                }
            }
        };
        let read = std::thread::scope(|scope| {
            let (queue, jobs) = crossbeam_channel::bounded(2);
            // With one to spare, no core stands idle while a worker waits for its turn.
            let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(16));
            for jobs in vec![jobs; cores + usize::from(cores > 1)] {
                scope.spawn(|| work(jobs));
            }
            let mut numbers = 0..;
            let mut send = |job| {
                queue.send((numbers.next().unwrap_or(0), job)).map_err(|_| Error::Data("the output stopped".into()))
            };
            match &side.held {
                Held::Spectra(spectra) => {
                    spectra.iter().try_for_each(|spectrum| send(Job::Trace(Beam::Spectrum(Arc::clone(spectrum)))))
                }
                _ => side.each_scan(|scan| send(Job::Scan(scan))),
            }
        });
        turn.into_inner().unwrap_or_else(PoisonError::into_inner).2.and(read)
    }
}
