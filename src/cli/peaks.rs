//! `centerburst peaks`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::batch::{BatchMessages, BatchResult};
use super::findings::Findings;
use super::flags::ProcessFlags;
use super::messages::CommandResult;
use super::output::Output;
use super::report::{Files, Report, ReportFlags};
use crate::analysis::{self, LineStarts, PeakTable, USUAL_THRESHOLD};
use crate::dataset::Dataset;
use crate::dsp::bands::fit::Shape;
use crate::formats::export::{PeakColumns, PeaksOfFile, write_peaks};
use crate::model::{Note, NoteKind, Result};
use crate::pipeline::ProcessedSpectrum;
use crate::settings::{Layers, Span, choose, number};

/// List a spectrum's peaks as CSV: position, height, fwhm and area
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst peaks sample.0 --range 1400:1700 --details
  centerburst peaks *.spa --band 1680:1780 --band 2800:3000
  centerburst peaks band.csv --fit lorentzian --slit triangle:6.359")]
pub struct Arguments {
    /// Recordings or data files; several add a column that names the file
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Measure one band between these limits, above the straight line that joins them; may be repeated
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, conflicts_with_all = ["fit", "threshold"])]
    band: Vec<Span>,
    /// Add each band's limits, base and noise, and whether it is saturated
    #[arg(long)]
    details: bool,
    /// Fit lorentzian, gaussian or voigt lines, with standard errors; the window and --slit go into the model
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
        let files = Files::of(&self.files, self.output.path(), self.output.force);
        self.report.run(&files, &self.flags, |layers, report| {
            let [file] = &self.files[..] else { return Ok(self.list_several(layers, report)?) };
            let table = self.peaks_of(file, layers, &mut report.findings);
            report.findings.say();
            Ok(self.write(&[table?])?)
        })
    }

    /// A file that fails does not stop the others, unless `--strict` forbids a table with rows missing.
    fn list_several(&self, layers: &Layers, report: &mut Report) -> Result<()> {
        let common = &report.findings;
        let list_file = |file: &PathBuf| {
            let mut findings = Findings::new(common.strict, common.settings.clone());
            let table = self.peaks_of(file, layers, &mut findings);
            let output = self.output.path().unwrap_or(Path::new("-")).into();
            (BatchResult { input: file.clone(), output, findings, error: table.as_ref().err().cloned() }, table.ok())
        };
        let (batch, tables): (Vec<BatchResult>, Vec<Option<PeaksOfFile>>) =
            self.files.par_iter().map(list_file).unzip();
        let messages = BatchMessages::default();
        batch.iter().for_each(|result| messages.say(result));
        report.batch = batch;

        let tables: Vec<PeaksOfFile> = tables.into_iter().flatten().collect();
        let failed = self.files.len() - tables.len();
        let is_written = !tables.is_empty() && (failed == 0 || !report.findings.strict);
        if is_written {
            self.write(&tables)?;
        }
        let outcome = if is_written { ", and the table has only the others" } else { ", so no table is written" };
        messages.failure(&report.batch, outcome).map_or(Ok(()), Err)
    }

    fn write(&self, tables: &[PeaksOfFile]) -> Result<()> {
        let columns = PeakColumns { errors: self.fit.is_some(), details: self.details, file: self.files.len() > 1 };
        self.output.write(|out| write_peaks(tables, columns, out))
    }

    fn peaks_of(&self, file: &Path, layers: &Layers, findings: &mut Findings) -> Result<PeaksOfFile> {
        let mut dataset = Dataset::load(file, layers)?;
        let result = findings.process(&mut dataset, layers)?;
        let PeakTable { peaks, notes } = self.measure(&result).map_err(|error| error.about(file.display()))?;
        findings.add(result.notes);
        findings.add(notes);
        if peaks.is_empty() {
            findings.add([Note::new(NoteKind::NoPeaks, "no peak stands out from the noise")]);
        }
        if result.spectrum.quantity.has_dips() {
            let text = match (self.fit, self.band.is_empty()) {
                (Some(_), _) => "lines belong to absorbance, so their heights, widths and areas are given in that",
                (None, true) => "a dip's height is its depth below 1",
                (None, false) => "a dip's height is its depth below the line between its limits",
            };
            findings.add([Note::new(NoteKind::DipDepth, text)]);
        }
        findings.check()?;
        Ok(PeaksOfFile { file: file.display().to_string(), peaks })
    }

    fn measure(&self, result: &ProcessedSpectrum) -> Result<PeakTable> {
        match self.fit {
            None if self.band.is_empty() => Ok(analysis::peaks(result, self.threshold)),
            None => analysis::bands_between(result, &self.band),
            Some(shape) if self.lines.is_empty() => {
                analysis::fit(result, shape, LineStarts::Peaks { threshold: self.threshold, at_most: None })
            }
            Some(shape) => analysis::fit(result, shape, LineStarts::Positions(&self.lines)),
        }
    }
}
