//! `centerburst process --each`: the results of single scans as one table.

use std::io::{self, Seek, Write};
use std::sync::Arc;

use super::findings::Findings;
use super::headings::LabelFlag;
use super::output::Output;
use crate::dataset::Dataset;
use crate::formats::export::{Column, Format, MAX_VALUES, Table, warning_of_mixed_quantities};
use crate::formats::npy;
use crate::model::text::counted;
use crate::model::{Error, Note, NoteKind, Result, Spectrum, Subject};
use crate::pipeline::{ProcessedSpectrum, values_on};
use crate::settings::Layers;

/// Of further notes, only the number of warnings is told.
const MAX_NOTES: usize = 30;

/// How the table is to be written.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub format: Format,
    pub label: &'a LabelFlag,
}

/// The notes of all scans, which would be mostly the same ones again and again.
struct ScanNotes {
    listed: Vec<Note>,
    unlisted_warnings: usize,
}

impl ScanNotes {
    /// `position` is the scan's among the results, from 1.
    fn add(&mut self, note: Note, position: usize) {
        if self.listed.len() >= MAX_NOTES {
            self.unlisted_warnings += usize::from(note.is_warning());
        } else if matches!(note.subject(), Some(Subject::Scan(_))) {
            self.listed.push(note);
        } else {
            self.listed.push(note.about(Subject::Scan(position as u64)));
        }
    }

    fn into_list(mut self) -> Vec<Note> {
        if self.unlisted_warnings > 0 {
            let text = format!("the list leaves out {}", counted(self.unlisted_warnings, "further warning"));
            self.listed.push(Note::warning(NoteKind::MoreWarnings, text));
        }
        self.listed
    }
}

/// Takes the results in order. A `.npy` is written a row at a time, and any other format once it is whole.
struct Collector<'a> {
    out: &'a mut (dyn Write + Send),
    format: Format,
    /// How many results there will be, and how many have come.
    expected: usize,
    received: usize,
    /// The first spectrum, whose axis all are given on.
    first: Option<Arc<Spectrum>>,
    columns: Vec<Column>,
    /// How many spectra had other points than the first, and whether any had another quantity.
    interpolated: usize,
    has_other_quantity: bool,
    notes: ScanNotes,
    /// Why the first scan that gave no spectrum did not.
    first_error: Option<Error>,
}

impl Collector<'_> {
    /// A scan that gives no spectrum keeps its place, as NaN.
    fn receive(&mut self, result: Result<ProcessedSpectrum>) -> io::Result<()> {
        self.received += 1;
        let ProcessedSpectrum { spectrum, notes, .. } = match result {
            Ok(processed) => processed,
            Err(error) => {
                let text = format!("no spectrum, so it is NaN: {error}");
                self.notes.add(Note::warning(NoteKind::NoSpectrum, text), self.received);
                self.first_error.get_or_insert(error);
                return self.add_nan();
            }
        };
        for note in notes {
            // Plain notes are much the same for every scan, so those of the first stand for all.
            let is_own_lack_of_burst = note.kind() == NoteKind::NoBurst;
            if self.first.is_none() || note.is_warning() || is_own_lack_of_burst {
                self.notes.add(note, self.received);
            }
        }
        let Some(first) = self.first.clone() else { return self.begin(&spectrum) };
        let [_, y_name] = spectrum.column_names();
        self.has_other_quantity |= spectrum.quantity != first.quantity;
        if spectrum.axis == first.axis && spectrum.unit == first.unit {
            return self.add(y_name, spectrum.shared_values());
        }
        self.interpolated += 1;
        self.add(y_name, Arc::new(values_on(&spectrum, &first)))
    }

    /// Starts the table, now that its axis is known.
    fn begin(&mut self, first: &Arc<Spectrum>) -> io::Result<()> {
        self.first = Some(Arc::clone(first));
        let points = first.axis.len();
        if self.format == Format::Npy {
            npy::write_header(self.expected + 1, points, self.out)?;
            npy::write_row(&Vec::from_iter(first.axis.iter()), points, self.out)?;
        } else if self.expected * points > MAX_VALUES {
            let why = format!("a table is limited to {MAX_VALUES} values; write a .npy, which has no limit");
            return Err(io::Error::other(Error::Data(why)));
        }
        for _failed_scan in 1..self.received {
            self.add_nan()?;
        }
        let [_, y_name] = first.column_names();
        self.add(y_name, first.shared_values())
    }

    fn add(&mut self, y_name: &str, values: Arc<Vec<f64>>) -> io::Result<()> {
        if self.format == Format::Npy {
            return npy::write_row(&values, values.len(), self.out);
        }
        self.columns.push(Column::new(y_name, Some(self.columns.len() + 1), values));
        Ok(())
    }

    /// Before the first spectrum the length is not known, so [`Self::begin`] makes up for those.
    fn add_nan(&mut self) -> io::Result<()> {
        let Some(first) = &self.first else { return Ok(()) };
        let [_, y_name] = first.column_names();
        self.add(y_name, Arc::new(vec![f64::NAN; first.axis.len()]))
    }
}

/// Writes a spectrum for each scan of `dataset`, and adds to `findings` what the user should know.
pub fn write(
    dataset: &mut Dataset,
    layers: &Layers,
    form: Form,
    output: &Output,
    findings: &mut Findings,
) -> Result<()> {
    let rows_could_not_be_taken_back = findings.strict && form.format == Format::Npy && output.is_stream();
    output.write(|out| {
        if !rows_could_not_be_taken_back {
            return write_to(out, dataset, layers, form, findings);
        }
        let mut held_back = tempfile::tempfile()?;
        write_to(&mut held_back, dataset, layers, form, findings)?;
        held_back.rewind()?;
        io::copy(&mut held_back, out).map(drop)
    })
}

/// A failure that is not one of writing travels as an `io::Error` around our own.
fn write_to(
    out: &mut (dyn Write + Send),
    dataset: &mut Dataset,
    layers: &Layers,
    form: Form,
    findings: &mut Findings,
) -> io::Result<()> {
    let format = form.format;
    let mut collector = Collector {
        out,
        format,
        expected: dataset.count(),
        received: 0,
        first: None,
        columns: Vec::new(),
        interpolated: 0,
        has_other_quantity: false,
        notes: ScanNotes { listed: dataset.notes.clone(), unlisted_warnings: 0 },
        first_error: None,
    };
    let mut write_failure = None;
    let processed = dataset.process_each(layers, |result, notes_on_flags| {
        collector.notes.listed.extend(notes_on_flags);
        collector.receive(result).map_err(|cause| Error::File(write_failure.insert(cause).to_string()))
    });
    if let Some(cause) = write_failure {
        return Err(cause);
    }
    processed.map_err(io::Error::other)?;
    let Some(first) = collector.first else {
        let error = collector.first_error.unwrap_or(Error::Data("there is no complete scan".into()));
        return Err(io::Error::other(dataset.with_reading(error).about(dataset.title())));
    };

    findings.add(dataset.origin.clone());
    findings.add(dataset.background_cautions());
    findings.add(collector.notes.into_list());
    let captions = Some(dataset.captions()).filter(|captions| captions.len() == dataset.count()).unwrap_or_default();
    if collector.interpolated > 0 && !captions.is_empty() {
        let text = format!(
            "{} of the spectra have other points than the first, and are interpolated to those, from {}; --signal or --measurement gives one as it is",
            collector.interpolated,
            first.describe_axis()
        );
        findings.add([Note::new(NoteKind::OutputAdapted, text)]);
    }
    if format == Format::Npy {
        findings.add(form.label.apply(&mut [], captions, format));
        findings.add(collector.has_other_quantity.then(warning_of_mixed_quantities));
        return findings.check().map_err(io::Error::other);
    }
    let settings = dataset.settings(layers).map_err(io::Error::other)?;
    let mut table = Table { columns: collector.columns, ..Table::of(&dataset.title(), &settings, &first) };
    findings.add(form.label.apply(&mut table.columns, captions, format));
    findings.add(table.notes_for(format));
    findings.check().map_err(io::Error::other)?;
    table.write(format, collector.out)
}
