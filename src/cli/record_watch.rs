//! Looking after the run of `record`: its log, the consoles that attach, and the moment to end it. The run's own threads
//! do the measuring.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::record_log::RecordLog;
use crate::acquisition::faults::{AFTER_A_FAULT, take_panic};
use crate::acquisition::run::{EventReceiver, Plan, Run};
use crate::console::{Happening, Host};
use crate::model::text::{counted, time_span};
use crate::model::{Event, Instrument, ScanEnd};
use crate::platform::{Signals, is_over_ssh};
use crate::sampler::LinkState;
use crate::snapshot::RunStatus;

/// How often it looks whether the run is over.
const TICK: Duration = Duration::from_millis(20);

/// What ends the run, if nobody stops it.
pub struct Limits {
    pub plan: Plan,
    pub duration: Option<Duration>,
    /// How long it waits for a sampler that shows no life.
    pub wait: Duration,
}

impl Limits {
    /// The scans of all its measurements, if they have a number.
    fn scans(&self) -> Option<u64> {
        Some(self.plan.scans?.saturating_mul(self.plan.measurements()?.into()))
    }
}

pub struct Ending {
    /// In the words that the recording gets.
    pub reason: String,
    /// Whether it came from outside, so that a run without samples has not failed.
    pub was_asked_for: bool,
}

pub struct Watch {
    pub run: Run,
    pub events: EventReceiver,
    pub host: Host,
    pub log: RecordLog,
    pub signals: Signals,
    /// The one that took the earlier scans of the file, until this run's has been compared with it.
    pub earlier_instrument: Option<Instrument>,
}

impl Watch {
    pub fn until_over(&mut self, limits: &Limits) -> Ending {
        let start = Instant::now();
        let mut ends_at_hang_up = limits.duration.is_none() && limits.scans().is_none() && !is_over_ssh();
        loop {
            let stop_request = self.serve_consoles();
            let status = self.run.handle.status();
            self.log_what_happened();
            self.log.progress(&status, limits.scans());

            // A console that is attached takes the place of the terminal that has gone.
            ends_at_hang_up &= !(self.signals.hung_up() && self.host.has_viewer());
            // A measurement of a set number of scans is finished with nobody watching.
            let is_counting = limits.plan.scans.is_some() && status.schedule.unwrap_or_default().next_in.is_none();
            let hang_up =
                (ends_at_hang_up && self.signals.hung_up() && !is_counting).then_some("the terminal went away");
            if let Some(reason) = stop_request.as_deref().or(self.signals.reason_to_stop()).or(hang_up) {
                return Ending { reason: reason.into(), was_asked_for: true };
            }
            if let Some(reason) = self.own_reason_to_end(limits, &status, start.elapsed()) {
                return Ending { reason, was_asked_for: false };
            }
        }
    }

    fn own_reason_to_end(&self, limits: &Limits, status: &RunStatus, elapsed: Duration) -> Option<String> {
        let shows_life = matches!(status.link.state, LinkState::Connecting | LinkState::Idle | LinkState::Live);
        if self.run.has_failed() {
            Some(AFTER_A_FAULT.into())
        } else if status.schedule.unwrap_or_default().is_done {
            Some(match limits.plan.repeat {
                Some(repeat) => format!("it had the {} that --repeat asked for", counted(repeat, "measurement")),
                None => format!("it had the {} that --scans asked for", counted(limits.scans()?, "scan")),
            })
        } else if let Some(duration) = limits.duration.filter(|duration| elapsed >= *duration) {
            Some(format!("its --duration of {} was over", time_span(duration)))
        } else {
            (status.link.samples == 0 && !shows_life && elapsed >= limits.wait).then(|| "no sample arrived".into())
        }
    }

    /// Gives the reason if one of them asks for the end. A fault in a console does not end the run.
    fn serve_consoles(&mut self) -> Option<String> {
        let happenings = catch_unwind(AssertUnwindSafe(|| self.host.serve(TICK)));
        for happening in happenings.unwrap_or(vec![Happening::ConsoleFailed]) {
            match happening {
                Happening::Stop(reason) => return Some(reason),
                Happening::ConsoleFailed => {
                    let fault = take_panic().unwrap_or(AFTER_A_FAULT.into());
                    self.host.drop_console(&fault);
                    self.log.tell(format!("a console was closed after {fault}"));
                }
                _ => {}
            }
        }
        None
    }

    pub fn log_what_happened(&mut self) {
        for timed in std::iter::from_fn(|| self.events.waiting()).flatten() {
            match timed.event {
                Event::Fault(text) => self.log.tell(text),
                Event::ScanEnd(ScanEnd { scan, fault: Some(why), .. }) => {
                    self.log.tell(format!("scan {scan} is left out: {why}"))
                }
                Event::Instrument(instrument)
                    if self.earlier_instrument.take().is_some_and(|earlier| earlier != instrument) =>
                {
                    self.log
                        .tell("warning: another instrument took the file's earlier scans, so take a new background");
                }
                _ => {}
            }
        }
        for line in self.run.handle.take_log_lines() {
            self.log.tell(line);
        }
    }
}
