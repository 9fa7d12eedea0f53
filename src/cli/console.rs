//! `centerburst [SOURCE]`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::flags::AllFlags;
use super::messages::{CommandResult, pass_on, print};
use super::protected::Protected;
use crate::acquisition::{RecordTo, Target};
use crate::console::{self, Launch, RunningRun, RunningRuns};
use crate::model::Result;
use crate::sampler::simulator;
use crate::settings::Layers;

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
        if console::is_host_process() {
            return Ok(console::host_console(|layers| self.launch(layers))?);
        }
        let layers = self.flags.layers()?;
        if let Some(output) = &self.output {
            let scene_file = self.scene.as_ref().map(PathBuf::from);
            Protected::of(scene_file.as_slice(), self.flags.config.as_deref(), Some(&layers)).check(output)?;
        }
        let launch = self.launch(layers)?;
        if !std::io::stdout().is_terminal() {
            let frame = console::one_frame(launch)?;
            print(frame.lines)?;
            return frame.failure.map_or(Ok(()), |error| Err(error.into()));
        }
        pass_on(match run_that_is_meant(&launch) {
            Some(run) => console::attach(run, launch.layers, launch.output)?,
            None => console::open_console(launch.layers)?,
        })
    }

    fn launch(self, layers: Layers) -> Result<Launch> {
        let target = match (self.source, self.scene, layers.resolve()?.port) {
            (Some(path), ..) if self.follow => Target::Follow(path),
            (Some(path), ..) => Target::named(&path),
            (None, None, Some(port)) => Target::named(Path::new(&port)),
            (None, scene, _) => Target::Simulator(scene.unwrap_or("bench".into())),
        };
        let output = self.output.map(|path| RecordTo { path, force: self.force });
        Ok(Launch { target, layers, output, config: self.flags.config })
    }
}

/// The run that has the port already. There may be many of the simulator, so there it is one that has the file.
fn run_that_is_meant(launch: &Launch) -> Option<RunningRun> {
    let runs = || RunningRuns::find().runs.into_iter();
    match (&launch.target, &launch.output) {
        (Target::Port(port), _) => runs().find(|run| run.has_port(Path::new(port))),
        // The link of a port that is unplugged leads nowhere, and looks like a file that is not there.
        (Target::File(path), _) if !path.exists() => runs().find(|run| run.has_port(path)),
        (Target::Simulator(_), Some(output)) => {
            runs().find(|run| run.has_port(Path::new(simulator::NAME)) && run.has_file(&output.path))
        }
        _ => None,
    }
}
