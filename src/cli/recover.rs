//! `centerburst recover`

use std::path::PathBuf;

use super::{Done, say};
use crate::acquisition::run::journal::Left;
use crate::model::text::{byte_size, counted};

/// Keep, as recordings, the scans that the console took and nobody recorded
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst recover               every run in the journal, into this folder
  centerburst recover -o run.mcap   the last one")]
pub struct Arguments {
    /// Keep only the last run, under this name
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Delete the journal's scans instead
    #[arg(long, conflicts_with = "output")]
    discard: bool,
}

impl Arguments {
    pub fn run(self) -> Done {
        let all = Left::all();
        let (taken, rest) = all.split_at(if self.output.is_some() { all.len().min(1) } else { all.len() });
        for left in taken {
            let fate = if self.discard {
                left.discard().map(|()| "deleted".into())?
            } else {
                format!("kept as {}", left.keep(self.output.clone(), self.force)?.display())
            };
            say(format!("the run of {} UTC, {}, is {fate}", left.stamp(), byte_size(left.bytes)));
        }
        match (taken.len(), rest.len()) {
            (0, _) => say("the journal is empty"),
            (_, 0) => {}
            (_, more) => say(format!("the journal still holds {}", counted(more, "run"))),
        }
        Ok(())
    }
}
