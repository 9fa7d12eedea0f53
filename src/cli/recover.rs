//! `centerburst recover`

use std::path::PathBuf;

use super::messages::{CommandResult, say};
use crate::acquisition::run::journal::AbandonedJournal;
use crate::model::text::{byte_size, counted};

/// Keep, as recordings, the scans that nobody recorded or that a full disk refused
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
    pub fn run(self) -> CommandResult {
        let journals = AbandonedJournal::all();
        if journals.is_empty() {
            say("the journal is empty");
            return Ok(());
        }
        let (chosen, remaining) = journals.split_at(if self.output.is_some() { 1 } else { journals.len() });
        for journal in chosen {
            let fate = if self.discard {
                journal.discard()?;
                "deleted".into()
            } else {
                journal.recover(self.output.clone(), self.force)?.to_string()
            };
            say(format!("the run of {} UTC, {}, is {fate}", journal.time_stamp(), byte_size(journal.bytes)));
        }
        if !remaining.is_empty() {
            say(format!("the journal still holds {}", counted(remaining.len(), "run")));
        }
        Ok(())
    }
}
