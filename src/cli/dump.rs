//! `centerburst dump`

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::flags::{self, LinkFlags};
use super::messages::{CommandResult, say};
use crate::model::text::counted;
use crate::model::{Error, Event};
use crate::platform::Signals;
use crate::sampler::protocol::Item;
use crate::sampler::{describe, hex_row};
use crate::settings::parse_time;

const BYTES_PER_ROW: usize = 16;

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

/// Rows of `bytes`, each beside one of the `items` that they decode to.
fn side_by_side(bytes: &[u8], items: &[Item]) -> String {
    let rows = bytes.len().div_ceil(BYTES_PER_ROW).max(items.len());
    let mut text = String::new();
    for row in 0..rows {
        let raw = hex_row(bytes.chunks(BYTES_PER_ROW).nth(row).unwrap_or_default(), BYTES_PER_ROW);
        let decoded = items.get(row).map(|item| describe(item).text).unwrap_or_default();
        text += format!("{raw}  {decoded}").trim_end();
        text.push('\n');
    }
    text
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let settings = self.flags.layers()?.resolve()?;
        let signals = Signals::catch();
        let mut sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        let start = Instant::now();
        let mut has_reader = true;
        while has_reader && !signals.any() && self.duration.is_none_or(|limit| start.elapsed() < limit) {
            let events = sampler.poll(&mut |bytes, items| {
                has_reader = std::io::stdout().write_all(side_by_side(bytes, items).as_bytes()).is_ok();
            });
            for timed in events {
                if let Event::Fault(text) = timed.event {
                    say(text);
                }
            }
        }
        let status = sampler.status();
        say(format!(
            "{} gave {} and {}; {} skipped",
            counted(status.bytes, "byte"),
            counted(status.samples, "sample"),
            counted(status.complete_scans, "complete scan"),
            status.counts.skipped
        ));
        match sampler.advice().filter(|_| status.samples == 0 && has_reader) {
            Some(advice) => Err(Error::Port(advice).about(&status.port).into()),
            None => Ok(()),
        }
    }
}
