//! `centerburst record`

use std::path::PathBuf;
use std::time::Duration;

use super::flags::{self, RunFlags};
use super::messages::{CommandResult, say};
use super::protected::Protected;
use super::record_log::RecordLog;
use super::record_watch::{Ending, Limits, Watch};
use crate::acquisition::Target;
use crate::acquisition::faults::note_panics;
use crate::acquisition::run::journal::AbandonedJournal;
use crate::acquisition::run::{Plan, Run, RunSetup, SavedScans, StartedRun};
use crate::console::{Farewell, Host};
use crate::formats::output::check_free;
use crate::model::text::{byte_size, counted};
use crate::model::{Error, Result, Role};
use crate::platform::Signals;
use crate::recording::{Index, Writer, is_recording};
use crate::sampler::{LinkStatus, Sampler};
use crate::settings::{Layers, Settings, notes_on, parse_time};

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

struct Opened {
    sampler: Sampler,
    file: Writer,
    /// What the file holds of earlier runs.
    earlier: Index,
}

/// Starting.
impl Arguments {
    pub fn run(self) -> CommandResult {
        let mut layers = self.flags.layers()?;
        let settings = layers.resolve()?;
        let signals = Signals::catch();
        Protected::of(self.source.as_slice(), self.flags.config.as_deref(), Some(&layers)).check(&self.output)?;
        self.check_output()?;
        let port = flags::port(self.source.as_deref(), &settings)?;
        let Opened { sampler, file, earlier } = self.open(&port, &settings)?;
        notes_on(&layers.chosen, |key| settings.unused_live(key)).iter().for_each(say);
        keep_settings_of(&earlier, &mut layers);

        note_panics();
        let setup =
            RunSetup { sampler, file: Some(file), earlier: &earlier, layers: layers.clone(), plan: Some(self.plan()) };
        let StartedRun { run, events } = Run::start(setup);
        let mut watch = Watch {
            host: Host::of_record(run.handle.clone(), layers, self.flags.config.clone()),
            run,
            events,
            log: RecordLog::new(),
            signals,
            earlier_instrument: (earlier.scans > 0).then(|| earlier.instrument_at(earlier.scans)),
        };
        watch.log.tell(self.first_words(&watch.run.handle.status().link, &earlier));
        watch.host.why_unreachable().into_iter().for_each(|obstacle| watch.log.tell(obstacle));

        let ending = watch.until_over(&Limits { plan: self.plan(), duration: self.duration, wait: self.wait });
        self.finish(watch, &ending, earlier.times.is_some())
    }

    fn check_output(&self) -> Result<()> {
        if self.force || self.append || !is_recording(&self.output) {
            return check_free(&self.output, self.force || self.append);
        }
        let advice = "it already exists; choose another name, add --append to go on in it, or --force to replace it";
        Err(Error::File(format!("cannot write {}: {advice}", self.output.display())))
    }

    /// A port that cannot be opened leaves the file as it was.
    fn open(&self, port: &Target, settings: &Settings) -> Result<Opened> {
        if !self.append {
            let sampler = port.sampler(settings)?;
            return Ok(Opened { sampler, file: Writer::create(&self.output, self.force)?, earlier: Index::default() });
        }
        // Reading a long file takes seconds, in which an open port would overflow.
        let (file, earlier) = self.open_to_append()?;
        match port.sampler(settings) {
            Ok(sampler) => Ok(Opened { sampler, file, earlier }),
            Err(error) => {
                if earlier.times.is_none() {
                    self.remove_output();
                } else if earlier.finished {
                    file.finish()?;
                }
                Err(error)
            }
        }
    }

    fn remove_output(&self) {
        if self.output.is_file() {
            let _ = std::fs::remove_file(&self.output);
        }
    }

    /// The file, and what it holds of earlier runs.
    fn open_to_append(&self) -> Result<(Writer, Index)> {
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

/// Ending.
impl Arguments {
    fn finish(&self, mut watch: Watch, ending: &Ending, has_earlier_runs: bool) -> CommandResult {
        let saved = watch.run.finish(&ending.reason);
        watch.log_what_happened();
        let link = watch.run.handle.status().link;
        let mut farewell = match saved {
            Ok(_) if link.samples == 0 && !ending.was_asked_for => self.give_up(link, has_earlier_runs),
            Ok(saved) => report(&link, &saved),
            Err(error) => Farewell::failing(error),
        };
        farewell.add_any_panic();
        watch.host.finish(&farewell);

        watch.log.finish(&farewell.lines, farewell.failure.is_some());
        farewell.failure.map_or(Ok(()), |failure| Err(Error::File(failure).into()))
    }

    fn give_up(&self, link: LinkStatus, has_earlier_runs: bool) -> Farewell {
        if !has_earlier_runs {
            self.remove_output();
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
