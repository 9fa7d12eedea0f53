//! `centerburst [SOURCE]`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::flags::AllFlags;
use super::messages::{CommandResult, print, say};
use super::protected::Protected;
use crate::acquisition::{RecordTo, Target};
use crate::console::{self, Launch};
use crate::model::text::byte_size;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A serial port, a recording or a data file; without it, the configured port or else the simulator
    source: Option<PathBuf>,
    /// Record to this file from the start
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Watch a recording while another process writes it
    #[arg(long, requires = "source")]
    follow: bool,
    /// Run the simulator with this scene: bench, filter-2um, michelson or a file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "source")]
    scene: Option<String>,
    #[command(flatten)]
    flags: AllFlags,
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let layers = self.flags.layers()?;
        if let Some(output) = &self.output {
            let scene_file = self.scene.as_ref().map(PathBuf::from);
            Protected::of(scene_file.as_slice(), self.flags.config.as_deref(), Some(&layers)).check(output)?;
        }
        let target = match (self.source, self.scene, layers.resolve()?.port) {
            (Some(path), ..) if self.follow => Target::Follow(path),
            (Some(path), ..) => Target::named(&path),
            (None, None, Some(port)) => Target::named(Path::new(&port)),
            (None, scene, _) => Target::Simulator(scene.unwrap_or("bench".into())),
        };
        let output = self.output.map(|path| RecordTo { path, force: self.force });
        let launch = Launch { target, layers, output, config: self.flags.config };
        if !std::io::stdout().is_terminal() {
            let frame = console::one_frame(launch)?;
            print(frame.lines)?;
            return frame.failure.map_or(Ok(()), |error| Err(error.into()));
        }
        let saved = console::run(launch)?;
        for file in &saved.files {
            say(format!("recorded {} ({})", file.path.display(), byte_size(file.bytes)));
        }
        if saved.in_journal {
            say("the scans that were not recorded wait in the journal; `centerburst recover` keeps them");
        }
        Ok(())
    }
}
