//! `centerburst dump`

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::flags::{self, LinkFlags};
use super::{Done, say};
use crate::acquisition::Signals;
use crate::model::text::counted;
use crate::model::{Error, Event};
use crate::sampler::{describe, hex_row};
use crate::settings::parse_time;

const ROW: usize = 16;

/// Show a port's raw bytes beside what they decode to
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst dump /dev/ttyUSB0 --baud 9600 --protocol text
  centerburst dump /dev/ttyACM0 --config rig.toml --duration 5s")]
pub struct Arguments {
    /// The serial port; without it, the configured one
    #[arg(value_name = "PORT")]
    source: Option<PathBuf>,
    /// Stop after this long, and not only at Ctrl-C
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    duration: Option<Duration>,
    #[command(flatten)]
    flags: LinkFlags,
}

impl Arguments {
    pub fn run(self) -> Done {
        let (settings, signals) = (self.flags.layers()?.resolve()?, Signals::catch());
        let mut sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        let (start, mut open) = (Instant::now(), true);
        while open && !signals.any() && self.duration.is_none_or(|limit| start.elapsed() < limit) {
            let events = sampler.poll(&mut |bytes, items| {
                let line = |row: usize| {
                    let raw = hex_row(bytes.chunks(ROW).nth(row).unwrap_or_default(), ROW);
                    format!("{raw}  {}", items.get(row).map(describe).unwrap_or_default()).trim_end().to_string() + "\n"
                };
                let text: String = (0..bytes.len().div_ceil(ROW).max(items.len())).map(line).collect();
                open = std::io::stdout().write_all(text.as_bytes()).is_ok();
            });
            for stamped in events {
                if let Event::Fault(text) = stamped.event {
                    say(text);
                }
            }
        }
        let status = sampler.status();
        let [bytes, samples, scans] =
            [(status.bytes, "byte"), (status.samples, "sample"), (status.complete, "complete scan")]
                .map(|(count, noun)| counted(count, noun));
        say(format!("{bytes} gave {samples} and {scans}; {} skipped", status.counts.skipped));
        match sampler.advice().filter(|_| status.samples == 0 && open) {
            Some(advice) => Err(Error::Port(advice).about(&status.port).into()),
            None => Ok(()),
        }
    }
}
