//! `centerburst record`

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use indicatif::ProgressBar;

use super::flags::{self, RunFlags};
use super::messages::{CommandResult, say};
use super::protected::Protected;
use crate::acquisition::run::Run;
use crate::formats::output::check_free;
use crate::model::text::{byte_size, counted, printable};
use crate::model::{Error, Event, Measurement, Role, ScanEnd};
use crate::platform::Signals;
use crate::recording::Writer;
use crate::sampler::LinkState;
use crate::settings::{notes_on, parse_time};
use crate::snapshot::RunStatus;

const LOG_EVERY: Duration = Duration::from_secs(10);

/// Record a sampler's scans without the console, until a limit or a signal
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst record /dev/ttyACM0 -o run.mcap --scans 64
  centerburst record /dev/ttyACM0 -o day.mcap --scans 16 --every 10m --duration 8h")]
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
    /// End a measurement after this many complete scans
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    scans: Option<u64>,
    /// Stop after this long, such as 90s or 10m
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    duration: Option<Duration>,
    /// Start a measurement of --scans at this interval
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

/// A line that is redrawn on a terminal, and a log anywhere else.
struct ProgressLog {
    bar: Option<ProgressBar>,
    /// When the log last got a line of progress.
    logged: Instant,
}

impl ProgressLog {
    fn new() -> Self {
        let bar = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
        Self { bar: bar.filter(|bar| !bar.is_hidden()), logged: Instant::now() }
    }

    /// From here on it is a log.
    fn clear_line(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    fn tell_of_trouble(&self, event: &Event) {
        match event {
            Event::Fault(text) => self.tell(text),
            Event::ScanEnd(ScanEnd { scan, fault: Some(why), .. }) => {
                self.tell(&format!("scan {scan} is left out: {why}"))
            }
            _ => {}
        }
    }

    fn tell(&self, text: &str) {
        match &self.bar {
            Some(bar) => bar.println(printable(text)),
            None => say(format!("{} {text}", humantime::format_rfc3339_seconds(SystemTime::now()))),
        }
    }

    fn progress(&mut self, RunStatus { link, storage, .. }: &RunStatus, goal: Option<u64>) {
        let goal = goal.map_or(String::new(), |goal| format!(" of {goal}"));
        let disk = if storage.alarm.is_some() { "NOT RECORDING".into() } else { byte_size(storage.bytes) };
        let line = format!(
            "{}, scan {}{goal}, {} damaged, {:.1}/s, {disk}",
            link.state.name(),
            link.complete_scans,
            link.damaged_scans,
            link.scans_per_second
        );
        if let Some(bar) = &self.bar {
            bar.set_message(line);
        } else if self.logged.elapsed() >= LOG_EVERY {
            self.logged = Instant::now();
            self.tell(&line);
        }
    }
}

impl Arguments {
    fn measurement(&self, number: u32) -> Measurement {
        let role = if self.as_background { Role::Background } else { Role::Sample };
        Measurement { number, role, name: self.name.clone(), target: None }
    }

    /// How many measurements to make, unless they go on without end.
    fn measurements(&self) -> Option<u32> {
        if self.every.is_some() { self.repeat } else { Some(1) }
    }

    /// Whether the run is over. `begun` is the number of the last measurement that was begun.
    fn is_over(&self, status: &RunStatus, begun: u32, elapsed: Duration, signals: &Signals) -> bool {
        let is_between = status.finished_measurements == begun;
        let has_all = is_between && self.measurements() == Some(begun);
        // A measurement of a set number of scans is finished with nobody watching.
        let is_abandoned = signals.hung_up() && (self.scans.is_none() || is_between);
        let is_out_of_time = self.duration.is_some_and(|limit| elapsed >= limit);
        let shows_life = matches!(status.link.state, LinkState::Connecting | LinkState::Idle | LinkState::Live);
        let never_came = status.link.samples == 0 && !shows_life && elapsed >= self.wait;
        signals.stop() || has_all || is_abandoned || is_out_of_time || never_came
    }

    /// Returns when it is time to stop. The run's own threads do the work, so a stalled terminal holds up only this.
    fn watch(&self, run: &Run, signals: &Signals, log: &mut ProgressLog) {
        let start = Instant::now();
        let all_scans = self.scans.zip(self.measurements()).map(|(scans, count)| scans.saturating_mul(count.into()));
        let mut begun = 1;
        let mut announced = 0;
        loop {
            std::thread::sleep(Duration::from_millis(20));
            while let Some(events) = run.events() {
                events.iter().for_each(|timed| log.tell_of_trouble(&timed.event));
            }
            let status = run.status();
            log.progress(&status, all_scans);
            let is_between = status.finished_measurements == begun;
            if is_between && self.every.is_some() && announced != begun {
                announced = begun;
                log.tell(&format!("measurement {begun} is complete"));
            }
            if self.is_over(&status, begun, start.elapsed(), signals) {
                return;
            }
            if is_between && self.every.is_some_and(|every| start.elapsed() >= every.saturating_mul(begun)) {
                begun += 1;
                run.begin(self.measurement(begun), self.scans);
            }
        }
    }

    pub fn run(self) -> CommandResult {
        let layers = self.flags.layers()?;
        let settings = layers.resolve()?;
        let signals = Signals::catch();
        Protected::of(self.source.as_slice(), self.flags.config.as_deref(), Some(&layers)).check(&self.output)?;
        check_free(&self.output, self.force)?;
        let sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        notes_on(&layers.chosen, |key| settings.unused_live(key)).iter().for_each(say);
        let file = Writer::create(&self.output, self.force)?;
        let run = Run::start(sampler, Some(file), layers, self.measurement(1), self.scans);

        let mut log = ProgressLog::new();
        log.tell(&format!("recording {} to {}", run.status().link.port, self.output.display()));
        self.watch(&run, &signals, &mut log);
        let finished = run.finish();
        log.clear_line();

        let link = finished.status.link;
        let bytes = finished.saved?.files.iter().map(|file| file.bytes).sum();
        if link.samples == 0 && !signals.any() {
            if self.output.is_file() {
                let _ = std::fs::remove_file(&self.output);
            }
            let advice =
                link.advice.unwrap_or("no sample arrived; record for longer, or see `centerburst dump`".into());
            return Err(Error::Port(advice).about(link.port).into());
        }
        log.tell(&format!(
            "recorded {} ({} damaged, {}, {} skipped) to {}, {}",
            counted(link.complete_scans, "complete scan"),
            link.damaged_scans,
            counted(link.samples, "sample"),
            link.counts.skipped,
            self.output.display(),
            byte_size(bytes)
        ));
        Ok(())
    }
}
