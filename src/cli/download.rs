//! `centerburst download`

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::{self, RunFlags};
use super::{Done, print, say};
use crate::acquisition::{Download, Signals};
use crate::formats::output::check_free;
use crate::model::text::counted;
use crate::sampler::protocol::frame::fault_of;

/// Fetch the scans that a sampler has stored in the field
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  centerburst download /dev/ttyACM0 --list\n  centerburst download /dev/ttyACM0 -o field.mcap --erase"
)]
pub struct Arguments {
    /// The serial port; without it, the configured one
    #[arg(value_name = "PORT")]
    source: Option<PathBuf>,
    /// The recording to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "list")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Erase the sampler's memory once the recording is safely on the disk
    #[arg(long)]
    erase: bool,
    /// Only list the stored scans
    #[arg(long, conflicts_with_all = ["output", "erase"])]
    list: bool,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        let settings = layers.resolve()?;
        self.output.as_ref().map(|path| check_free(path, self.force)).transpose()?;
        let mut sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        let Some(path) = &self.output else {
            let mut memory = sampler.memory()?;
            let listed = memory.list()?;
            say(format!(
                "the sampler holds {}{}",
                counted(listed.len(), "scan"),
                if memory.identity.full { ", and its memory is full" } else { "" }
            ));
            return print(listed.iter().map(|it| {
                format!(
                    "scan {:<4} {}, {}",
                    it.tag.scan,
                    counted(it.points, "sample"),
                    fault_of(it.status).unwrap_or("whole".into())
                )
            }));
        };
        let (signals, bar) = (Signals::catch(), ProgressBar::no_length());
        let done =
            Download { path, force: self.force, erase: self.erase, layers: &layers }.run(&mut sampler, |done, all| {
                bar.set_length(all as u64);
                bar.set_position(done as u64);
                !signals.stop()
            });
        bar.finish_and_clear();
        Ok(done.map(say)?)
    }
}
