//! The flags that name an output.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::formats::output;
use crate::model::Result;

#[derive(clap::Args)]
#[group(skip)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

impl Output {
    /// There is none for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Whether it is standard output or a pipe, from which nothing that was written can be taken back.
    pub fn is_stream(&self) -> bool {
        self.path().is_none_or(|path| std::fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()))
    }

    pub fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
        match self.path() {
            Some(path) => output::to_file(path, self.force, fill),
            None => output::to_stdout(fill),
        }
    }
}
