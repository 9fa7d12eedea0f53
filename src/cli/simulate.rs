//! `centerburst simulate`

use super::messages::{CommandResult, Failure, print, say};
use crate::model::Error;
use crate::platform::{PseudoTerminal, Signals};
use crate::sampler::simulator::{PtyServer, Scene, SimulatedSampler};

/// Serve a simulated instrument on a pseudo-terminal, and print its path
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst simulate
  centerburst simulate --scene filter-2um --rate 10 --fault spike=0.1")]
pub struct Arguments {
    /// bench, filter-2um, michelson, or a TOML file
    #[arg(long, value_name = "NAME|FILE", default_value = "bench")]
    scene: String,
    /// Scans a second, instead of the scene's
    #[arg(long, value_name = "SCANS_PER_S", allow_negative_numbers = true)]
    rate: Option<f64>,
    /// Samples in a scan, instead of the scene's
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// Seed of the noise and the faults
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// A fault's chance in a scan: flip, drop, repeat, silence, reset, clip, spike, cloud; or wobble, as a share of the speed
    #[arg(long, value_name = "NAME=CHANCE", value_delimiter = ',')]
    fault: Vec<String>,
    /// Scans that wait in its memory, for `centerburst download`
    #[arg(long, value_name = "N")]
    stored: Option<u32>,
}

fn serve(device: SimulatedSampler) -> CommandResult {
    if !PseudoTerminal::AVAILABLE {
        let advice = "this system has no pseudo-terminals; `centerburst --scene NAME` runs the simulator without one";
        return Err(Failure::Usage(advice.into()));
    }
    let pty = PtyServer::open()?;
    let signals = Signals::catch();
    print([pty.path()])?;
    say(format!("a simulated instrument is on that port until Ctrl-C; open it with `centerburst {}`", pty.path()));
    Ok(pty.serve(device, || signals.any())?)
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let mut scene = Scene::load(&self.scene)?;
        scene.interferometer.rate = self.rate.unwrap_or(scene.interferometer.rate);
        scene.stored = self.stored.unwrap_or(scene.stored);
        if let Some(points) = self.points {
            scene.set_points(points);
        }
        let wrong_usage = |error: Error| Failure::Usage(error.to_string());
        for fault in &self.fault {
            scene.faults.set(fault).map_err(wrong_usage)?;
        }
        serve(SimulatedSampler::new(scene.checked().map_err(wrong_usage)?, self.seed))
    }
}
