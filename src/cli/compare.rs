//! `centerburst compare`

use std::path::{Path, PathBuf};

use super::messages::{CommandResult, print, say};
use crate::dataset::{Dataset, VendorSpectrum, read_document};
use crate::model::{Error, Result};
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

/// One row for each stored spectrum that we can compute too.
fn rows(file: &Path) -> Result<Vec<String>> {
    let file_name = file.file_name().unwrap_or_default().display().to_string();
    let mut layers = Layers::default();
    let mut rows = Vec::new();
    for block in read_document(file, &layers)?.blocks.iter().filter(|block| !block.results.is_empty()) {
        layers.chosen.insert("block".into(), block.name.clone());
        let mut dataset = Dataset::load(file, &layers)?;
        let comparable = dataset.vendor_spectra.clone().into_iter().filter(VendorSpectrum::is_computed_here);
        for VendorSpectrum { name, spectrum } in comparable {
            let difference = dataset.disagreement(&spectrum, None)?;
            let quantity = spectrum.quantity.name();
            rows.push(format!("{file_name:<28} {:<14} {name:<9} {quantity:<14} {difference:.0e}", block.name));
        }
    }
    Ok(rows)
}

impl Arguments {
    pub fn run(self) -> CommandResult {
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
