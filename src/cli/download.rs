//! `centerburst download`

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::{self, RunFlags};
use super::messages::{CommandResult, print, say};
use super::protected::Protected;
use crate::acquisition::Download;
use crate::formats::output::check_free;
use crate::model::text::counted;
use crate::platform::Signals;
use crate::sampler::Sampler;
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
    pub fn run(self) -> CommandResult {
        let layers = self.flags.layers()?;
        let settings = layers.resolve()?;
        if let Some(path) = &self.output {
            Protected::of(&[], self.flags.config.as_deref(), Some(&layers)).check(path)?;
            check_free(path, self.force)?;
        }
        let mut sampler = flags::port(self.source.as_deref(), &settings)?.sampler(&settings)?;
        let Some(path) = &self.output else { return list(&mut sampler) };
        let signals = Signals::catch();
        let bar = ProgressBar::no_length();
        let download = Download { path, force: self.force, erase: self.erase, layers: &layers };
        let summary = download.run(&mut sampler, |fetched, stored| {
            bar.set_length(stored as u64);
            bar.set_position(fetched as u64);
            !signals.stop()
        });
        bar.finish_and_clear();
        say(summary?);
        Ok(())
    }
}

fn list(sampler: &mut Sampler) -> CommandResult {
    let mut memory = sampler.memory()?;
    let scans = memory.list()?;
    let remark = if memory.identity.is_memory_full { ", and its memory is full" } else { "" };
    say(format!("the sampler holds {}{remark}", counted(scans.len(), "scan")));
    print(scans.iter().map(|scan| {
        let state = fault_of(scan.status).unwrap_or("whole".into());
        format!("scan {:<4} {}, {state}", scan.tag.scan, counted(scan.points, "sample"))
    }))
}
