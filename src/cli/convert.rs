//! `centerburst convert`

use std::path::PathBuf;

use super::findings::Findings;
use super::flags::ReadFlags;
use super::headings::LabelFlag;
use super::messages::CommandResult;
use super::output::Output;
use super::report::{Files, ReportFlags};
use crate::dataset::{for_each_scan, read_document};
use crate::formats::export::{Format, MAX_VALUES, Table, table_of_scans, table_of_traces};
use crate::formats::{Content, Document, Scans, Trace};
use crate::model::text::{counted, quoted};
use crate::model::{Error, Note, NoteKind, Result, Scan};
use crate::recording::{Index, is_recording};
use crate::settings::{InputFacts, Layer, Layers, Scope, Settings, notes_on};

/// Write a file's stored values, unprocessed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst convert sample.0 --block IgSm -o interferogram.csv
  centerburst convert series.srs --each --label time
  centerburst convert run.mcap --scan 3
  centerburst convert run.mcap --block reference -o laser.npy")]
pub struct Arguments {
    /// A recording or a data file; - is standard input
    file: PathBuf,
    /// Only this complete scan or trace, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    scan: Option<u64>,
    /// Every spectrum of a group, a series or an image, in the file's order
    #[arg(long, conflicts_with = "scan")]
    each: bool,
    #[command(flatten)]
    label: LabelFlag,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    flags: ReadFlags,
}

/// A recorded scan with the values of one channel as its signal.
fn channel_of(scan: Scan, channel: &str) -> Result<Scan> {
    let values = match channel.to_lowercase().as_str() {
        "signal" => Some(scan.signal),
        "reference" => scan.reference,
        "position" => scan.position,
        _ => None,
    };
    let signal = values.ok_or_else(|| {
        Error::Setting(format!("it has no channel {}; name signal, reference or position", quoted(channel)))
    })?;
    Ok(Scan { number: scan.number, signal, ..Scan::default() })
}

/// The notes on those of the `typed` flags that do nothing to the stored values of such a file.
fn notes_on_flags(typed: &Layer, facts: InputFacts) -> Vec<Note> {
    notes_on(typed, |key| match key.name {
        // These name a recording's channel, and tell an interferogram from a spectrum.
        "block" => None,
        "step" | "laser" if matches!(facts.format, "text" | "xlsx" | "npy") => None,
        name if name == "converter" || key.scope == Scope::Scan => Some("the values are given as they are stored"),
        _ => facts.unused_in_reading(key),
    })
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let files = Files::of(std::slice::from_ref(&self.file), self.output.path(), self.output.force);
        self.report.run(&files, &self.flags, |layers, report| Ok(self.convert(layers, &mut report.findings)?))
    }

    fn convert(&self, layers: &Layers, findings: &mut Findings) -> Result<()> {
        let settings = layers.resolve()?;
        let format = Format::choose(None, self.output.path())?;
        let table = if is_recording(&self.file) {
            let index = Index::of(&self.file)?;
            findings.add(index.damage_warnings());
            findings.add(notes_on_flags(&layers.chosen, InputFacts { format: "recording", ..InputFacts::default() }));
            self.table_of_recording(&index, &settings)
        } else {
            let document = read_document(&self.file, layers)?;
            findings.add(document.cautions());
            self.table_of_document(&document, layers, format, findings)
        };
        let mut table = table.map_err(|error| error.about(self.file.display()))?;
        if table.columns.iter().all(|column| column.y_name == "scan") {
            findings.add(self.label.apply(&mut table.columns, &[], format));
        }
        findings.add(table.notes_for(format));
        findings.say();
        findings.check()?;
        table.title = self.file.file_name().unwrap_or_default().display().to_string();
        self.output.write(|out| table.write(format, out))
    }

    fn no_such_scan(&self, count: u64) -> Error {
        Error::Data(format!(
            "it has {}, so there is no scan {}; see `centerburst info`",
            counted(count, "complete scan"),
            self.scan.unwrap_or(1)
        ))
    }

    /// The scan or trace that `--scan` names, or else all.
    fn chosen<'a, T>(&self, all: &'a [T]) -> Result<&'a [T]> {
        let Some(number) = self.scan else { return Ok(all) };
        let one = all.get(number as usize - 1).ok_or_else(|| self.no_such_scan(all.len() as u64))?;
        Ok(std::slice::from_ref(one))
    }

    fn table_of_document(
        &self,
        document: &Document,
        layers: &Layers,
        format: Format,
        findings: &mut Findings,
    ) -> Result<Table> {
        let settings = layers.resolve()?;
        let block = document.find(settings.block.as_deref(), document.shown_block)?;
        let has_series = !document.series.is_empty();
        let facts = InputFacts {
            format: document.format,
            has_series,
            is_spectrum: block.trace().is_some(),
            ..InputFacts::default()
        };
        findings.add(notes_on_flags(&layers.chosen, facts));
        let is_about_result = |note: &&Note| {
            matches!(note.kind(), NoteKind::StoredResultDiffers | NoteKind::PartChosen | NoteKind::PartSkipped)
        };
        findings.add(block.notes.iter().filter(is_about_result).cloned());

        let takes_series = (self.each || self.scan.is_some()) && document.is_series_unchosen(&settings);
        let (traces, captions) = match &block.content {
            _ if takes_series => {
                (&document.series, document.series.iter().map(|trace| trace.caption.clone()).collect())
            }
            Content::Traces(traces) => (traces, document.captions_of(block)),
            Content::Scans(stored) => return self.table_of_stored_scans(stored, block.points()),
        };
        findings.add(document.note_on_series(&settings).filter(|_| !takes_series));
        let mut traces: Vec<Trace> = self.chosen(traces)?.iter().map(|trace| trace.relabelled(&settings)).collect();
        if format == Format::Jcamp {
            // That has ratios as fractions, so it must be known which are in percent.
            let mut notes = Vec::new();
            traces.iter_mut().for_each(|trace| trace.y.scale = Some(trace.scale(&mut notes)));
            notes.dedup();
            findings.add(notes);
        }
        let mut table = table_of_traces(&traces)?;
        findings.add(self.label.apply(&mut table.columns, self.chosen(&captions)?, format));
        Ok(table)
    }

    /// `longest` is the number of samples in the longest scan.
    fn table_of_stored_scans(&self, stored: &Scans, longest: usize) -> Result<Table> {
        match stored {
            // Sweeps that are stored end to end stay so.
            Scans { scans, axis: Some(axis), .. } if self.scan.is_none() && axis.len() > longest => {
                let joined = Scan::new(scans.iter().flat_map(Scan::signal).copied().collect());
                Ok(table_of_scans(&[joined], Some(axis)))
            }
            _ => Ok(table_of_scans(self.chosen(&stored.scans)?, stored.axis.as_ref())),
        }
    }

    fn table_of_recording(&self, index: &Index, settings: &Settings) -> Result<Table> {
        let measurement = settings.measurement.as_ref().map(|wanted| index.find(wanted)).transpose()?;
        let count = measurement.map_or(index.complete, |measurement| index.measurements[measurement].complete);
        if self.scan.is_none() && count * u64::from(index.points) > MAX_VALUES as u64 {
            return Err(Error::Data(format!(
                "a table is limited to {MAX_VALUES} values; choose a part with --measurement or --scan"
            )));
        }
        let channel = settings.block.as_deref().unwrap_or("signal");
        let mut scans = Vec::new();
        let mut seen = 0;
        for_each_scan(&self.file, index, measurement, |scan| {
            seen += 1;
            let scan = channel_of(scan, channel)?;
            if self.scan.is_none_or(|wanted| wanted == seen) {
                scans.push(scan);
            }
            Ok(())
        })?;
        if scans.is_empty() { Err(self.no_such_scan(seen)) } else { Ok(table_of_scans(&scans, None)) }
    }
}
