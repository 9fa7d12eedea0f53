//! `centerburst record`

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::flags::{self, RunFlags};
use super::messages::{CommandResult, say};
use super::protected::Protected;
use super::record_log::RecordLog;
use crate::acquisition::faults::{AFTER_A_FAULT, note_panics, take_panic};
use crate::acquisition::run::journal::AbandonedJournal;
use crate::acquisition::run::{EventReceiver, Plan, Run, RunSetup, SavedScans, StartedRun};
use crate::console::{Farewell, Happening, Host};
use crate::formats::output::check_free;
use crate::model::text::{byte_size, counted, time_span};
use crate::model::{Error, Event, Instrument, Result, Role, ScanEnd};
use crate::platform::{Signals, is_over_ssh};
use crate::recording::{Index, Writer, is_recording};
use crate::sampler::{LinkState, LinkStatus};
use crate::settings::{Layers, notes_on, parse_time};
use crate::snapshot::RunStatus;

/// How often it looks whether the run is over.
const TICK: Duration = Duration::from_millis(20);

/// Record a sampler's scans without the console, until a limit or a signal
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst record /dev/ttyACM0 -o run.mcap --scans 64
  centerburst record /dev/ttyACM0 -o day.mcap --scans 16 --every 10m --duration 8h
  centerburst record /dev/ttyACM0 -o day.mcap --scans 16 --every 10m --append")]
pub struct Arguments {
    /// The serial port, or `simulator`; without it, the configured one
    #[arg(value_name = "PORT")]
    source: Option<PathBuf>,
    /// The recording to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Add to that recording if it exists, and keep its background and its settings
    #[arg(long, conflicts_with = "force")]
    append: bool,
    /// End a measurement after this many complete scans
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    scans: Option<u64>,
    /// Stop after this long, such as 90s or 10m
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    duration: Option<Duration>,
    /// Start a measurement of --scans at this interval; the sampler rests in between
    #[arg(long, value_name = "TIME", value_parser = parse_time, requires = "scans")]
    every: Option<Duration>,
    /// Stop after this many measurements
    #[arg(long, value_name = "N", requires = "every", value_parser = clap::value_parser!(u32).range(1..))]
    repeat: Option<u32>,
    /// The sample's name
    #[arg(long, default_value = "", hide_default_value = true)]
    name: String,
    /// Mark the scans as a background; a shuttle takes the sample out of the beam
    #[arg(long)]
    as_background: bool,
    /// Give up if nothing that decodes has arrived after this long
    #[arg(long, value_name = "TIME", value_parser = parse_time, default_value = "10s")]
    wait: Duration,
    #[command(flatten)]
    flags: RunFlags,
}

/// A run, and all that looks after it. Its own threads do the work.
struct Watch {
    run: Run,
    events: EventReceiver,
    host: Host,
    log: RecordLog,
    signals: Signals,
    start: Instant,
    /// Whether a hang-up is to end the run.
    needs_its_terminal: bool,
    was_asked_to_stop: bool,
    /// The one that took the earlier scans of the file, until this run's has been compared with it.
    earlier_instrument: Option<Instrument>,
}

/// Starting.
impl Arguments {
    pub fn run(self) -> CommandResult {
        let mut layers = self.flags.layers()?;
        let settings = layers.resolve()?;
        let signals = Signals::catch();
        Protected::of(self.source.as_slice(), self.flags.config.as_deref(), Some(&layers)).check(&self.output)?;
        self.check_output()?;
        let sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        notes_on(&layers.chosen, |key| settings.unused_live(key)).iter().for_each(say);
        let (file, earlier) = self.open_output()?;
        keep_settings_of(&earlier, &mut layers);

        note_panics();
        let setup =
            RunSetup { sampler, file: Some(file), earlier: &earlier, layers: layers.clone(), plan: Some(self.plan()) };
        let StartedRun { run, events } = Run::start(setup);
        let has_end = self.duration.is_some() || self.scans.is_some() && self.plan().measurements().is_some();
        let mut watch = Watch {
            host: Host::of_record(run.handle.clone(), layers, self.flags.config.clone()),
            run,
            events,
            log: RecordLog::new(),
            signals,
            start: Instant::now(),
            needs_its_terminal: !has_end && !is_over_ssh(),
            was_asked_to_stop: false,
            earlier_instrument: (earlier.scans > 0).then(|| earlier.instrument_at(earlier.scans)),
        };
        watch.log.tell(self.first_words(&watch.run.handle.status().link, &earlier));
        watch.host.why_unreachable().into_iter().for_each(|obstacle| watch.log.tell(obstacle));

        let reason = self.watch_until_over(&mut watch);
        self.finish(watch, &reason, earlier.times.is_some())
    }

    fn check_output(&self) -> Result<()> {
        if self.force || self.append || !is_recording(&self.output) {
            return check_free(&self.output, self.force || self.append);
        }
        let advice = "it already exists; choose another name, add --append to go on in it, or --force to replace it";
        Err(Error::File(format!("cannot write {}: {advice}", self.output.display())))
    }

    /// The file, and what it holds of earlier runs.
    fn open_output(&self) -> Result<(Writer, Index)> {
        if !self.append {
            return Ok((Writer::create(&self.output, self.force)?, Index::default()));
        }
        // Scans that the disk refused last time belong before the new ones.
        for journal in AbandonedJournal::all().iter().rev().filter(|journal| journal.continues(&self.output)) {
            say(match journal.add_to_its_recording() {
                Some(_) => "the scans that waited in the journal are now in the recording",
                None => "some earlier scans wait in the journal; `centerburst recover` keeps them",
            });
        }
        Writer::append(&self.output)
    }

    fn plan(&self) -> Plan {
        let role = if self.as_background { Role::Background } else { Role::Sample };
        Plan { role, name: self.name.clone(), scans: self.scans, every: self.every, repeat: self.repeat }
    }

    fn first_words(&self, link: &LinkStatus, earlier: &Index) -> String {
        let mut words = format!("recording {} to {}", link.port, self.output.display());
        if earlier.complete > 0 {
            words += &format!(", after its {}", counted(earlier.complete, "scan"));
        }
        if let Some(background) = earlier.last_background().filter(|_| !self.as_background) {
            words +=
                &format!("; the background is measurement {}", earlier.measurements[background].measurement.number);
        }
        words
    }
}

/// A recording is processed with its last settings, so a later run must not put the defaults in their place. They beat
/// the user's own configuration, as any data file's do.
fn keep_settings_of(earlier: &Index, layers: &mut Layers) {
    let mut with_earlier = layers.clone();
    with_earlier.user.extend(earlier.settings_at(earlier.scans));
    if with_earlier.resolve().is_ok() {
        *layers = with_earlier;
    }
}

/// Watching.
impl Arguments {
    /// Gives the reason for the end.
    fn watch_until_over(&self, watch: &mut Watch) -> String {
        let all_scans =
            self.scans.zip(self.plan().measurements()).map(|(scans, count)| scans.saturating_mul(count.into()));
        loop {
            let stop_request = watch.serve_consoles();
            // A console that is attached takes the place of the terminal that has gone.
            watch.needs_its_terminal &= !(watch.signals.hung_up() && watch.host.has_viewer());
            let status = watch.run.handle.status();
            watch.log_what_happened();
            watch.log.progress(&status, all_scans);
            if let Some(reason) = stop_request.or_else(|| self.reason_to_end(watch, &status)) {
                return reason;
            }
        }
    }

    fn reason_to_end(&self, watch: &Watch, status: &RunStatus) -> Option<String> {
        let schedule = status.schedule.unwrap_or_default();
        let elapsed = watch.start.elapsed();
        let shows_life = matches!(status.link.state, LinkState::Connecting | LinkState::Idle | LinkState::Live);
        // A measurement of a set number of scans is finished with nobody watching.
        let is_counting = self.scans.is_some() && schedule.next_in.is_none();
        if let Some(reason) = watch.signals.reason_to_stop() {
            Some(reason.into())
        } else if watch.run.has_failed() {
            Some(AFTER_A_FAULT.into())
        } else if schedule.is_done {
            Some(match self.repeat {
                Some(repeat) => format!("it had the {} that --repeat asked for", counted(repeat, "measurement")),
                None => format!("it had the {} that --scans asked for", counted(self.scans.unwrap_or(0), "scan")),
            })
        } else if let Some(duration) = self.duration.filter(|duration| elapsed >= *duration) {
            Some(format!("its --duration of {} was over", time_span(duration)))
        } else if watch.needs_its_terminal && watch.signals.hung_up() && !is_counting {
            Some("the terminal went away".into())
        } else {
            (status.link.samples == 0 && !shows_life && elapsed >= self.wait).then(|| "no sample arrived".into())
        }
    }
}

impl Watch {
    /// Gives the reason if one of them asks for the end. A fault in a console does not end the run.
    fn serve_consoles(&mut self) -> Option<String> {
        let happenings = catch_unwind(AssertUnwindSafe(|| self.host.serve(TICK)));
        for happening in happenings.unwrap_or(vec![Happening::ConsoleFailed]) {
            match happening {
                Happening::Stop(reason) => {
                    self.was_asked_to_stop = true;
                    return Some(reason);
                }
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

    fn log_what_happened(&mut self) {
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

/// Ending.
impl Arguments {
    fn finish(&self, mut watch: Watch, reason: &str, has_earlier_runs: bool) -> CommandResult {
        let saved = watch.run.finish(reason);
        watch.log_what_happened();
        let link = watch.run.handle.status().link;
        let was_stopped = watch.signals.any() || watch.was_asked_to_stop;
        let mut farewell = match saved {
            Ok(_) if link.samples == 0 && !was_stopped => self.give_up(link, has_earlier_runs),
            Ok(saved) => report(&link, &saved),
            Err(error) => Farewell::failing(error),
        };
        farewell.add_any_panic();
        watch.host.finish(&farewell);

        watch.log.finish(&farewell.lines, farewell.failure.is_some());
        farewell.failure.map_or(Ok(()), |failure| Err(Error::File(failure).into()))
    }

    fn give_up(&self, link: LinkStatus, has_earlier_runs: bool) -> Farewell {
        if self.output.is_file() && !has_earlier_runs {
            let _ = std::fs::remove_file(&self.output);
        }
        let advice = link.advice.unwrap_or("no sample arrived; record for longer, or see `centerburst dump`".into());
        Farewell::failing(Error::Port(advice).about(link.port))
    }
}

fn report(link: &LinkStatus, saved: &SavedScans) -> Farewell {
    let scans = format!(
        "{} ({} damaged, {}, {} skipped)",
        counted(link.complete_scans, "complete scan"),
        link.damaged_scans,
        counted(link.samples, "sample"),
        link.counts.skipped
    );
    if let [file] = &saved.files[..]
        && file.failure.is_none()
        && saved.lost == 0
    {
        return Farewell::saying(format!("recorded {scans} to {}, {}", file.path.display(), byte_size(file.bytes)));
    }
    let lines = [vec![format!("measured {scans}")], saved.lines()].concat();
    Farewell { lines, failure: saved.failure().map(|failure| failure.to_string()) }
}
