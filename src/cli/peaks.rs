//! `centerburst peaks`

use std::path::PathBuf;

use super::flags::{Output, ProcessFlags};
use super::{Done, say};
use crate::acquisition::Dataset;
use crate::dsp::fit::Shape;
use crate::formats::export::write_peaks;
use crate::pipeline::USUAL_THRESHOLD;
use crate::settings::{choose, number};

/// List a spectrum's peaks as CSV: position, height, fwhm and area
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst peaks sample.0 --range 1400:1700 --baseline rubber-band
  centerburst peaks band.csv --fit lorentzian --slit triangle:6.359")]
pub struct Arguments {
    /// A recording or a data file
    file: PathBuf,
    /// Fit lorentzian, gaussian or voigt lines, with standard errors; --slit then goes into the model
    #[arg(long, value_name = "SHAPE", value_parser = |text: &str| choose(text, &Shape::NAMES))]
    fit: Option<Shape>,
    /// Fit lines from these positions, instead of from the peaks that are found
    #[arg(long, value_name = "X,X,…", value_delimiter = ',', requires = "fit")]
    lines: Vec<f64>,
    /// The least prominence of a peak, as a share of the greatest
    #[arg(long, value_name = "SHARE", default_value_t = USUAL_THRESHOLD)]
    #[arg(value_parser = |text: &str| number(text, "", "a share from 0 to 1", |share| (0.0..=1.0).contains(&share)))]
    threshold: f64,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        self.output.check(std::slice::from_ref(&self.file))?;
        let processed = Dataset::load(&self.file, &layers)?.process(&layers)?;
        let (outcome, mut notes) = (&processed.outcome, processed.outcome.notes.clone());
        let peaks = match self.fit {
            None => outcome.peaks(self.threshold),
            Some(shape) if self.lines.is_empty() => {
                outcome.fit(shape, &outcome.starts(self.threshold), true, &mut notes)?
            }
            Some(shape) => outcome.fit(shape, &outcome.lines_at(&self.lines, self.threshold)?, false, &mut notes)?,
        };
        notes.extend(peaks.is_empty().then(|| "no peak stands out from the noise".into()));
        notes.extend(outcome.spectrum.quantity.has_dips().then(|| "a dip's height is its depth below 1".into()));
        notes.iter().for_each(say);
        Ok(self.output.write(|out| write_peaks(&peaks, self.fit.is_some(), out))?)
    }
}
