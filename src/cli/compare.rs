//! `centerburst compare`

use std::path::{Path, PathBuf};

use super::{Done, print, say};
use crate::acquisition::{Dataset, read_document};
use crate::model::{Error, Quantity, Result};
use crate::settings::Layers;

/// Compare our spectra with those that a vendor's file stores beside its interferograms
#[derive(clap::Args)]
#[command(
    after_help = "Single beams are compared as RMS over the peak, and ratios as RMS where the absorbance is below 2.

Example:\n  centerburst compare sample.0 film.spa"
)]
pub struct Arguments {
    /// OPUS or OMNIC files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

fn rows(file: &Path) -> Result<Vec<String>> {
    let (mut layers, mut rows) = (Layers::default(), Vec::new());
    for block in read_document(file, &layers)?.blocks.iter().filter(|block| !block.results.is_empty()) {
        layers.chosen.insert("block".into(), block.name.clone());
        let mut dataset = Dataset::load(file, &layers)?;
        for (name, stored) in dataset
            .stored
            .clone()
            .iter()
            .filter(|(name, stored)| stored.quantity != Quantity::Phase && !name.ends_with("compensated"))
        {
            let file = file.file_name().unwrap_or_default().display().to_string();
            rows.push(format!(
                "{file:<28} {:<14} {name:<9} {:<14} {:.0e}",
                block.name,
                stored.quantity.name(),
                dataset.disagreement(stored, None)?
            ));
        }
    }
    Ok(rows)
}

impl Arguments {
    pub fn run(self) -> Done {
        let mut failed = 0;
        print([format!("{:<28} {:<14} {:<9} {:<14} difference", "file", "from", "stored", "quantity")])?;
        for file in &self.files {
            match rows(file) {
                Ok(rows) if rows.is_empty() => {
                    say(format!("{} has no spectrum beside an interferogram", file.display()))
                }
                Ok(rows) => print(rows)?,
                Err(error) => {
                    say(format!("error: {error}"));
                    failed += 1;
                }
            }
        }
        if failed > 0 {
            Err(Error::Data(format!("{failed} of {} could not be compared", self.files.len())).into())
        } else {
            Ok(())
        }
    }
}
