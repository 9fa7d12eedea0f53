//! `centerburst peaks`

use std::path::PathBuf;

use super::findings::Findings;
use super::flags::{ProcessFlags, files_read_beside};
use super::messages::CommandResult;
use super::output::Output;
use super::report::{Files, ReportFlags};
use crate::analysis::{self, Fit, LineStarts, USUAL_THRESHOLD};
use crate::dataset::Dataset;
use crate::dsp::bands::fit::Shape;
use crate::formats::export::write_peaks;
use crate::model::{Note, NoteKind, Result};
use crate::pipeline::ProcessedSpectrum;
use crate::settings::{Layers, choose, number};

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
    report: ReportFlags,
    #[command(flatten)]
    flags: ProcessFlags,
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let files = Files::of(std::slice::from_ref(&self.file), self.output.path(), self.output.force);
        self.report.run(&files, &self.flags, |layers, report| Ok(self.list_peaks(layers, &mut report.findings)?))
    }

    fn list_peaks(&self, layers: &Layers, findings: &mut Findings) -> Result<()> {
        self.output.check(std::slice::from_ref(&self.file))?;
        self.output.check(&files_read_beside(&layers.resolve()?))?;
        let mut dataset = Dataset::load(&self.file, layers)?;
        findings.settings = dataset.settings(layers)?.input_and_processing();
        let result = dataset.process(layers)?;
        let Fit { lines: peaks, notes } = self.find_or_fit(&result)?;
        findings.add(result.notes);
        findings.add(notes);
        if peaks.is_empty() {
            findings.add([Note::new(NoteKind::NoPeaks, "no peak stands out from the noise")]);
        }
        if result.spectrum.quantity.has_dips() {
            findings.add([Note::new(NoteKind::DipDepth, "a dip's height is its depth below 1")]);
        }
        findings.say();
        findings.check()?;
        self.output.write(|out| write_peaks(&peaks, self.fit.is_some(), out))
    }

    fn find_or_fit(&self, result: &ProcessedSpectrum) -> Result<Fit> {
        let Some(shape) = self.fit else {
            return Ok(Fit { lines: analysis::peaks(&result.spectrum, self.threshold), notes: Vec::new() });
        };
        let starts = if self.lines.is_empty() {
            LineStarts::Peaks(analysis::peaks_to_fit(result, self.threshold))
        } else {
            LineStarts::Positions { positions: &self.lines, threshold: self.threshold }
        };
        analysis::fit(result, shape, starts)
    }
}
