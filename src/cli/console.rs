//! `centerburst [SOURCE]`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::flags::AllFlags;
use super::{Done, Failure, print, say};
use crate::acquisition::Target;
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
    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        let target = match (self.source, self.scene, layers.resolve()?.port) {
            (Some(path), ..) if self.follow => Target::Follow(path),
            (Some(path), ..) => Target::named(&path),
            (None, None, Some(port)) => Target::named(Path::new(&port)),
            (None, scene, _) => Target::Simulator(scene.unwrap_or("bench".into())),
        };
        let launch =
            Launch { target, layers, output: self.output.map(|path| (path, self.force)), config: self.flags.config };
        if !std::io::stdout().is_terminal() {
            let (frame, result) = console::one_frame(launch)?;
            return print(frame).and(result.map_err(Failure::from));
        }
        let kept = console::run(launch)?;
        kept.files.iter().for_each(|(path, bytes)| say(format!("recorded {} ({})", path.display(), byte_size(*bytes))));
        if kept.journal {
            say("the scans that were not recorded wait in the journal; `centerburst recover` keeps them");
        }
        Ok(())
    }
}
