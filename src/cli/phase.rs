//! `centerburst phase`

use std::path::PathBuf;

use super::flags::ProcessFlags;
use super::{Done, print};
use crate::acquisition::Dataset;
use crate::model::Error;

/// Rank the phase methods by what each leaves uncorrected in this interferogram
#[derive(clap::Args)]
#[command(after_help = "Example:\n  centerburst phase run.mcap --phase-resolution 16")]
pub struct Arguments {
    /// A recording or a data file
    file: PathBuf,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    pub fn run(self) -> Done {
        let mut layers = self.flags.layers()?;
        layers.chosen.insert("phase".into(), "mertz".into());
        let processed = Dataset::load(&self.file, &layers)?.process(&layers)?;
        let plan = processed.outcome.plan.ok_or_else(|| {
            Error::Data(format!("{} is already a spectrum, and has no phase to correct", self.file.display()))
        })?;
        let figure = |result: Result<f64, Error>| {
            result.map_or_else(|why| why.to_string(), |residual| format!("{residual:.1e}"))
        };
        print(
            plan.ranking(&processed.settings)
                .into_iter()
                .map(|(method, result)| format!("{:<10} {}", method.to_string(), figure(result))),
        )
    }
}
