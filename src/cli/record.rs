//! `centerburst record`

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use indicatif::ProgressBar;

use super::flags::{self, RunFlags};
use super::{Done, say};
use crate::acquisition::Signals;
use crate::acquisition::run::{Run, RunStatus};
use crate::model::text::{byte_size, counted, printable};
use crate::model::{Error, Event, Measurement, Role};
use crate::recording::Writer;
use crate::sampler::LinkState;
use crate::settings::parse_time;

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
struct Report {
    bar: Option<ProgressBar>,
    logged: Instant,
}

impl Report {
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
            link.complete,
            link.damaged,
            link.rate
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

    /// Returns when it is time to stop. The run's own threads do the work, so a stalled terminal holds up only this.
    fn watch(&self, run: &Run, signals: &Signals, report: &mut Report) {
        let (start, mut begun, mut told) = (Instant::now(), 1, 0);
        let last = if self.every.is_some() { self.repeat } else { Some(1) };
        loop {
            std::thread::sleep(Duration::from_millis(20));
            for stamped in std::iter::from_fn(|| run.events()).flatten() {
                match stamped.event {
                    Event::Fault(text) => report.tell(&text),
                    Event::ScanEnd(end) => {
                        end.fault.iter().for_each(|why| report.tell(&format!("scan {} is left out: {why}", end.scan)))
                    }
                    _ => {}
                }
            }
            let status = run.status();
            report.progress(&status, self.scans.zip(last).map(|(scans, last)| scans.saturating_mul(last.into())));
            let between = status.finished == begun;
            if between && self.every.is_some() && std::mem::replace(&mut told, begun) != begun {
                report.tell(&format!("measurement {begun} is complete"));
            }
            let dead = status.link.samples == 0
                && !matches!(status.link.state, LinkState::Connecting | LinkState::Idle | LinkState::Live);
            if signals.stop()
                || signals.hung_up() && (self.scans.is_none() || between)
                || between && last == Some(begun)
                || self.duration.is_some_and(|limit| start.elapsed() >= limit)
                || dead && start.elapsed() >= self.wait
            {
                return;
            }
            if between && self.every.is_some_and(|every| start.elapsed() >= every.saturating_mul(begun)) {
                begun += 1;
                run.begin(self.measurement(begun), self.scans);
            }
        }
    }

    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        let (settings, signals) = (layers.resolve()?, Signals::catch());
        crate::formats::output::check_free(&self.output, self.force)?;
        let sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        let file = Writer::create(&self.output, self.force)?;
        let run = Run::start(sampler, Some(file), layers, self.measurement(1), self.scans);
        let bar = std::io::stderr().is_terminal().then(ProgressBar::new_spinner).filter(|bar| !bar.is_hidden());
        let mut report = Report { bar, logged: Instant::now() };
        report.tell(&format!("recording {} to {}", run.status().link.port, self.output.display()));
        self.watch(&run, &signals, &mut report);
        let (status, kept) = run.finish();
        report.bar.take().iter().for_each(ProgressBar::finish_and_clear);
        let (link, bytes) = (status.link, kept?.files.iter().map(|file| file.1).sum());
        if link.samples == 0 && !signals.any() {
            if self.output.is_file() {
                let _ = std::fs::remove_file(&self.output);
            }
            return Err(Error::Port(
                link.advice.unwrap_or("no sample arrived; record for longer, or see `centerburst dump`".into()),
            )
            .about(link.port)
            .into());
        }
        report.tell(&format!(
            "recorded {} ({} damaged, {}, {} skipped) to {}, {}",
            counted(link.complete, "complete scan"),
            link.damaged,
            counted(link.samples, "sample"),
            link.counts.skipped,
            self.output.display(),
            byte_size(bytes)
        ));
        Ok(())
    }
}
