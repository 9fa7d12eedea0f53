//! `centerburst convert`

use std::path::PathBuf;
use std::sync::Arc;

use super::flags::{Output, ReadFlags};
use super::{Done, say};
use crate::acquisition::{for_each_scan, read_document};
use crate::formats::export::{Format, MAX_VALUES, Table};
use crate::formats::{Block, Content, Scans, Trace};
use crate::model::text::{counted, quoted};
use crate::model::{Axis, Error, Result, Scan};
use crate::recording::{Index, is_recording};
use crate::settings::Settings;

/// Write a file's stored values, unprocessed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  centerburst convert sample.0 --block IgSm -o interferogram.csv
  centerburst convert run.mcap --scan 3
  centerburst convert run.mcap --block reference -o laser.npy")]
pub struct Arguments {
    /// A recording or a data file
    file: PathBuf,
    /// Only this complete scan or trace, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    scan: Option<u64>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    flags: ReadFlags,
}

fn of_scans(scans: &[Scan], axis: Option<&Axis>) -> Table {
    let longest = scans.iter().map(|scan| scan.signal.len()).max().unwrap_or(0);
    let x = axis.filter(|axis| axis.len() == longest).cloned().unwrap_or(Axis::stepped(0.0, 1.0, longest));
    let x_name = if (x.first(), x.mean_step()) == (0.0, 1.0) { "index" } else { "x" };
    Table::stored(
        x_name.into(),
        x,
        scans.iter().map(|scan| (format!("scan_{}", scan.number), Arc::clone(&scan.signal))).collect(),
    )
}

fn of_traces(traces: &[Trace], first: u64) -> Result<Table> {
    if traces.iter().any(|trace| trace.axis != traces[0].axis) {
        return Err(Error::Data("its traces have different x; choose one with --scan".into()));
    }
    let [x, y] = traces[0].column_names();
    let name = |number: u64| if traces.len() > 1 { format!("{y}_{number}") } else { y.clone() };
    let columns = (first..).zip(traces).map(|(number, trace)| (name(number), Arc::new(trace.values.clone()))).collect();
    Ok(Table::stored(x, traces[0].axis.clone(), columns))
}

impl Arguments {
    fn missing(&self, count: u64) -> Error {
        Error::Data(format!(
            "it has {}, so there is no scan {}; see `centerburst info`",
            counted(count, "complete scan"),
            self.scan.unwrap_or(1)
        ))
    }

    fn chosen<'a, T>(&self, all: &'a [T]) -> Result<&'a [T]> {
        self.scan.map_or(Ok(all), |number| {
            all.get(number as usize - 1..number as usize).ok_or_else(|| self.missing(all.len() as u64))
        })
    }

    fn of_block(&self, block: &Block) -> Result<Table> {
        match &block.content {
            Content::Traces(traces) => of_traces(self.chosen(traces)?, self.scan.unwrap_or(1)),
            // Sweeps that are stored end to end stay so.
            Content::Scans(Scans { scans, axis: Some(axis), .. })
                if self.scan.is_none() && axis.len() > block.shape().1 =>
            {
                Ok(of_scans(
                    &[Scan::new(scans.iter().flat_map(|scan| scan.signal.iter().copied()).collect())],
                    Some(axis),
                ))
            }
            Content::Scans(held) => Ok(of_scans(self.chosen(&held.scans)?, held.axis.as_ref())),
        }
    }

    fn of_recording(&self, index: &Index, settings: &Settings) -> Result<Table> {
        let take = settings.measurement.as_ref().map(|wanted| index.find(wanted)).transpose()?;
        let count = take.map_or(index.complete, |take| index.takes[take].complete);
        if self.scan.is_none() && count * u64::from(index.points) > MAX_VALUES as u64 {
            return Err(Error::Data(format!(
                "a table is limited to {MAX_VALUES} values; choose a part with --measurement or --scan"
            )));
        }
        let (mut scans, mut seen) = (Vec::new(), 0);
        for_each_scan(&self.file, index, take, |scan| {
            seen += 1;
            let channel = settings.block.as_deref().unwrap_or("signal");
            let channels = [("signal", Some(scan.signal)), ("reference", scan.reference), ("position", scan.position)];
            let signal = channels.into_iter().find_map(|(name, values)| values.filter(|_| name == channel));
            let signal = signal.ok_or_else(|| {
                Error::Setting(format!("it has no channel {}; name signal, reference or position", quoted(channel)))
            })?;
            scans.extend(self.scan.is_none_or(|wanted| wanted == seen).then(|| Scan {
                number: scan.number,
                signal,
                ..Scan::default()
            }));
            Ok(())
        })?;
        if scans.is_empty() { Err(self.missing(seen)) } else { Ok(of_scans(&scans, None)) }
    }

    pub fn run(self) -> Done {
        let layers = self.flags.layers()?;
        let (settings, format) = (layers.resolve()?, Format::choose(None, self.output.path())?);
        self.output.check(std::slice::from_ref(&self.file))?;
        let table = if is_recording(&self.file) {
            let index = Index::of(&self.file)?;
            index.damage.iter().for_each(|damage| say(format!("warning: {damage}")));
            self.of_recording(&index, &settings)
        } else {
            let document = read_document(&self.file, &layers)?;
            document.notes.iter().filter(|note| note.starts_with("warning")).for_each(say);
            document.find(settings.block.as_deref(), document.main).and_then(|block| self.of_block(block))
        };
        let title = self.file.file_name().unwrap_or_default().display().to_string();
        let table = Table { title, ..table.map_err(|error| error.about(self.file.display()))? };
        Ok(self.output.write(|out| table.write(format, out))?)
    }
}
