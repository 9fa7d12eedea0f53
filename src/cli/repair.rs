//! `centerburst repair`

use std::path::PathBuf;

use super::messages::{CommandResult, say};
use super::protected::Protected;
use crate::model::text::counted;
use crate::recording::repair;

/// Write a finished copy of a recording that was cut or damaged
#[derive(clap::Args)]
#[command(after_help = "Example:\n  centerburst repair run.mcap -o whole.mcap")]
pub struct Arguments {
    /// The recording, which is left as it is
    file: PathBuf,
    /// The copy; without it, FILE with "-repaired" added to its name
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the copy if it exists
    #[arg(long)]
    force: bool,
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let stem = self.file.file_stem().unwrap_or_default().display();
        let output = self.output.unwrap_or(self.file.with_file_name(format!("{stem}-repaired.mcap")));
        Protected::of(std::slice::from_ref(&self.file), None, None).check(&output)?;
        let index = repair(&self.file, &output, self.force)?;
        index.damage_warnings().iter().for_each(say);
        say(format!("wrote {} to {}", counted(index.complete, "complete scan"), output.display()));
        Ok(())
    }
}
