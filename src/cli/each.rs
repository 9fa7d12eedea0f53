//! `centerburst process --each`: the results of single scans as one table.

use std::io::{self, Write};
use std::sync::Arc;

use crate::acquisition::Dataset;
use crate::formats::export::{Format, MAX_VALUES, Table};
use crate::formats::npy;
use crate::model::{Error, Result, Spectrum};
use crate::pipeline::{Outcome, values_on};
use crate::settings::Layers;

const MAX_NOTES: usize = 30;

/// A `.npy` is written a row at a time, and any other format once it is whole.
struct Collector<'a> {
    out: &'a mut (dyn Write + Send),
    format: Format,
    count: usize,
    /// The first result, whose axis all are given on.
    first: Option<Arc<Spectrum>>,
    columns: Vec<Arc<Vec<f64>>>,
    seen: usize,
    notes: Vec<String>,
    failure: Option<Error>,
}

impl Collector<'_> {
    fn add(&mut self, values: &[f64], points: usize) -> io::Result<()> {
        if self.format == Format::Npy {
            return npy::write_row(values, points, self.out);
        }
        self.columns.push(Arc::new(if values.is_empty() { vec![f64::NAN; points] } else { values.into() }));
        Ok(())
    }

    fn begin(&mut self, first: &Spectrum) -> io::Result<()> {
        let points = first.values.len();
        if self.format == Format::Npy {
            npy::write_header(self.count + 1, points, self.out)?;
            self.add(&first.axis.iter().collect::<Vec<_>>(), points)?;
        } else if self.count * points > MAX_VALUES {
            return Err(io::Error::other(Error::Data(format!(
                "a table is limited to {MAX_VALUES} values; write a .npy, which has no limit"
            ))));
        }
        (1..self.seen).try_for_each(|_| self.add(&[], points))
    }

    /// A scan that gives no spectrum keeps its place, as NaN.
    fn take(&mut self, result: Result<Outcome>) -> io::Result<()> {
        self.seen += 1;
        let notes = match &result {
            Ok(outcome) => outcome
                .notes
                .iter()
                .filter(|note| self.first.is_none() || note.contains("warning") || note.starts_with("no centre"))
                .cloned()
                .collect(),
            Err(error) => vec![format!("warning: no spectrum, so it is NaN: {error}")],
        };
        let room = MAX_NOTES.saturating_sub(self.notes.len());
        self.notes.extend(notes.iter().take(room).map(|note: &String| {
            if note.starts_with("scan ") { note.clone() } else { format!("scan {}: {note}", self.seen) }
        }));
        let spectrum =
            result.map(|outcome| outcome.spectrum).map_err(|error| self.failure.get_or_insert(error).clone());
        match (spectrum, self.first.clone()) {
            (Ok(spectrum), None) => {
                self.first = Some(Arc::clone(&spectrum));
                self.begin(&spectrum).and_then(|()| self.add(&spectrum.values, spectrum.values.len()))
            }
            (Ok(spectrum), Some(first)) if spectrum.axis == first.axis => {
                self.add(&spectrum.values, first.values.len())
            }
            (Ok(spectrum), Some(first)) => self.add(&values_on(&spectrum, &first), first.values.len()),
            (Err(_), first) => first.map_or(Ok(()), |first| self.add(&[], first.values.len())),
        }
    }
}

/// Writes a spectrum for each scan of `dataset`, and adds to `notes` what the user should know.
pub fn write(
    dataset: &mut Dataset,
    layers: &Layers,
    format: Format,
    out: &mut (dyn Write + Send),
    notes: &mut Vec<String>,
) -> io::Result<()> {
    let mut collector = Collector {
        out,
        format,
        count: dataset.count(),
        first: None,
        columns: Vec::new(),
        seen: 0,
        notes: dataset.notes.clone(),
        failure: None,
    };
    let mut unwritten = None;
    let done = dataset.each(layers, |result| {
        collector.take(result).map_err(|cause| Error::File(unwritten.insert(cause).to_string()))
    });
    unwritten.map_or(done.map_err(io::Error::other), Err)?;
    notes.append(&mut collector.notes);
    let nothing = || {
        io::Error::other(
            collector.failure.clone().unwrap_or(Error::Data("there is no complete scan".into())).about(dataset.title()),
        )
    };
    let first = collector.first.clone().ok_or_else(nothing)?;
    if format == Format::Npy {
        return Ok(());
    }
    let table = Table::of(&dataset.title(), &*dataset.settings(layers).map_err(io::Error::other)?, &first);
    let columns = (1..)
        .zip(collector.columns)
        .map(|(number, values)| (format!("{}_{number}", table.columns[0].0), values))
        .collect();
    Table { columns, ..table }.write(format, collector.out)
}
