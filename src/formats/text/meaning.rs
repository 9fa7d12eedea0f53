//! What a table's columns are: scans or spectra, in which units, and where one ends and the next begins.

use std::ops::Range;
use std::sync::Arc;

use super::table::{Gap, Table};
use crate::dsp::numerics::statistics::median;
use crate::dsp::scan::burst::Survey;
use crate::formats::{Block, Content, Document, Scans, Trace, labels};
use crate::model::text::{counted, exact, quoted};
use crate::model::{Axis, Direction, Error, Quantity, Result, Scan, Unit};
use crate::model::{Note, NoteKind};
use crate::settings::{Kind, Settings};

/// The column that `wanted` names, or numbers from 1.
fn column(table: &Table, wanted: &str) -> Result<usize> {
    let is_named = |name: &String| {
        name.lines().any(|line| line.eq_ignore_ascii_case(wanted) || line.split([' ', '(', '[']).next() == Some(wanted))
    };
    let numbered = || {
        wanted
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=table.columns.len()).contains(number))
            .map(|number| number - 1)
    };
    numbered()
        .or_else(|| table.names.iter().position(is_named))
        .ok_or_else(|| Error::Setting(format!("there is no column or file {}; {}", quoted(wanted), listing(table))))
}

fn listing(table: &Table) -> String {
    let names: Vec<String> =
        table.names.iter().take(20).filter(|name| !name.is_empty()).map(|name| quoted(name)).collect();
    if names.is_empty() {
        format!("the columns are numbered 1 to {}", table.columns.len())
    } else {
        format!("the columns are {}", names.join(", "))
    }
}

/// The usual difference between neighbours, if nearly all have its sign.
fn trend(x: &[f64]) -> Option<f64> {
    let mut steps: Vec<f64> = x.windows(2).take(100_000).map(|pair| pair[1] - pair[0]).collect();
    let usual = (!steps.is_empty()).then(|| median(&mut steps))?;
    let against = steps.iter().filter(|step| **step * usual <= 0.0).count();
    (usual != 0.0 && against <= steps.len() / 16).then_some(usual)
}

/// The height of the centre burst, or 0 if there is none.
fn burst(samples: &[f64]) -> f64 {
    let found = (samples.len() >= 16).then(|| Survey::of(samples).largest_excursion(samples));
    found.filter(|found| found.is_burst).map_or(0.0, |found| found.amplitude)
}

fn ranges(starts: impl Iterator<Item = usize> + Clone, len: usize) -> Vec<Range<usize>> {
    let ends = starts.clone().chain([len]);
    [0].into_iter().chain(starts).zip(ends).map(|(start, end)| start..end).collect()
}

fn refuse_strays<'a>(mut gaps: impl Iterator<Item = &'a Gap>) -> Result<()> {
    gaps.find_map(|gap| gap.stray.clone()).map_or(Ok(()), |why| Err(Error::File(why)))
}

/// The stretches of rows between the places where the first column starts again.
fn blocks_by_x(table: &Table) -> Result<Vec<Range<usize>>> {
    let x = &table.columns[0];
    if let Some(row) = x.iter().position(|x| x.is_nan()) {
        return Err(table.at_row(row, "x is not a number; correct it"));
    }
    let starts: Vec<usize> = (2..x.len() - 1).filter(|row| x[*row] == x[0] && x[row + 1] == x[1]).collect();
    refuse_strays(table.gaps[1..].iter().filter(|gap| starts.binary_search(&gap.row).is_err()))?;
    Ok(ranges(starts.into_iter(), x.len()))
}

/// Without an x column, a gap among the rows may part two scans, mean nothing, or be a lost sample.
fn blocks_by_gaps(table: &Table, signal: &[f64]) -> Result<Vec<Range<usize>>> {
    let gaps = &table.gaps[1..table.gaps.partition_point(|gap| gap.row < signal.len()).max(1)];
    let spacing = |gap: &Gap| gap.next_line - gap.first_line;
    if gaps.len() + 1 == signal.len() && gaps.iter().all(|gap| gap.stray.is_none() && spacing(gap) == spacing(&gaps[0]))
    {
        return Ok(ranges(std::iter::empty(), signal.len()));
    }
    let announces = |gap: &&Gap| labels::mentions(&gap.words, &["scan", "sweep", "direction"], &[]);
    let parts = ranges(gaps.iter().map(|gap| gap.row), signal.len());
    let heights: Vec<f64> = parts.iter().map(|part| burst(&signal[part.clone()])).collect();
    let highest = heights.iter().copied().fold(0.0, f64::max);
    // The two halves of a burst that a gap has cut are not two bursts.
    let is_whole = |part: &Range<usize>, height: f64| {
        height > highest / 3.0 && burst(&signal[part.start + 4..part.end - 4]) > 0.9 * height
    };
    let all_have_bursts = parts.iter().zip(heights).all(|(part, height)| is_whole(part, height));
    let (parting, idle): (Vec<&Gap>, Vec<&Gap>) =
        gaps.iter().partition(|gap| all_have_bursts || announces(gap) && announces(&&table.gaps[0]));
    refuse_strays(idle.iter().copied())?;
    if let Some(gap) = idle.iter().find(|gap| gap.words.is_empty() && table.columns.len() == 1) {
        return Err(Error::File(format!(
            "line {} is empty, and could be a missing sample, which would shift every later one; fill it in or delete it, or put \"# scan\" above each scan",
            gap.first_line
        )));
    }
    Ok(ranges(parting.iter().map(|gap| gap.row), signal.len()))
}

fn direction_at(table: &Table, row: usize) -> Direction {
    let gap = table.gaps.binary_search_by_key(&row, |gap| gap.row).ok();
    let words = gap.map_or(String::new(), |gap| table.gaps[gap].words.to_lowercase());
    let value = words.split("direction").nth(1).map(|rest| rest.trim_start_matches([':', '=', ' ']));
    Direction::backward_if(value.is_some_and(|value| ["1", "-", "b", "r"].iter().any(|start| value.starts_with(start))))
}

/// An index or path column shows a missing or repeated sample.
fn check_even(table: &Table, rows: &Range<usize>, step: f64) -> Result<()> {
    let x = &table.columns[0];
    match (rows.start + 1..rows.end).find(|row| ((x[*row] - x[row - 1]) / step - 1.0).abs() > 0.5) {
        Some(row) => Err(table.at_row(
            row,
            format!(
                "{} follows {}, so a sample is missing or repeated; correct it, since it would shift every later one",
                exact(x[row]),
                exact(x[row - 1])
            ),
        )),
        None => Ok(()),
    }
}

fn scans(table: &Table, settings: &Settings, trend: Option<f64>) -> Result<Block> {
    let role = |given: &Option<String>, names: &[&str]| match given {
        Some(wanted) => column(table, wanted).map(Some),
        None => Ok(table
            .names
            .iter()
            .position(|name| table.columns.len() > 1 && names.contains(&name.to_lowercase().as_str()))),
    };
    let reference = role(&settings.reference, &["reference", "laser"])?;
    let position = role(&settings.position, &["position"])?;
    let signal = role(&settings.signal, &["signal", "detector"])?;
    let taken = [reference, position, signal];
    let step = trend.filter(|_| table.columns.len() > 1 && !taken.contains(&Some(0)));
    let free =
        || (usize::from(step.is_some())..table.columns.len()).filter(|index| !taken.contains(&Some(*index))).collect();
    let signals: Vec<usize> = signal.map_or_else(free, |signal| vec![signal]);
    let with_burst = signals.iter().filter(|index| burst(&table.columns[**index]) > 0.0).count();
    let are_scans = 2 * with_burst > signals.len()
        || signals.iter().all(|index| labels::mentions(&table.names[*index], &["scan", "sweep"], &[]));
    if signals.is_empty() || signals.len() > 1 && (!are_scans || reference.or(position).is_some()) {
        return Err(Error::Setting(format!(
            "it is not clear which column is the detector's; name it with --signal, and a laser's with --reference; {}",
            listing(table)
        )));
    }
    let blocks = if step.is_some() { blocks_by_x(table)? } else { blocks_by_gaps(table, &table.columns[signals[0]])? };
    if let Some(step) = step.filter(|_| position.is_none()) {
        blocks.iter().try_for_each(|rows| check_even(table, rows, step))?;
    }
    let mut held = Scans::default();
    for (rows, index) in blocks.iter().flat_map(|rows| signals.iter().map(move |index| (rows, *index))) {
        let part = |index: usize| {
            let values = &table.columns[index];
            // Of several scans side by side, some may be shorter.
            let end = if signals.len() > 1 { rows.end.min(values.len()).max(rows.start) } else { rows.end };
            match (rows.start..end).find(|row| values.get(*row).is_none_or(|value| value.is_nan())) {
                Some(row) => Err(table.at_row(
                    row,
                    format!(
                        "column {} has no number; fill it in, since leaving it out would shift every later sample",
                        index + 1
                    ),
                )),
                None => Ok(Arc::new(values.get(rows.start..end).unwrap_or_default().to_vec())),
            }
        };
        let backward = labels::mentions(&table.names[index], &["backward"], &[]);
        held.scans.push(Scan {
            number: held.scans.len() as u64 + 1,
            direction: if backward { Direction::Backward } else { direction_at(table, rows.start) },
            signal: part(index)?,
            reference: reference.map(part).transpose()?,
            position: position.map(part).transpose()?,
            ..Scan::default()
        });
    }
    held.axis = step.map(|_| Axis::Listed(table.columns[0][blocks[0].clone()].into()));
    let path_step = held
        .axis
        .as_ref()
        .zip(labels::path_unit(&table.names[0]).flatten())
        .map(|(axis, unit)| axis.mean_step().abs() * unit.cm());
    let mut block = Block::new("interferogram", Content::Scans(held));
    path_step.into_iter().for_each(|step| block.set("step", format!("{}cm", exact(step))));
    Ok(block)
}

/// What the titles and comments say of the axis `letter`.
fn remarks_on<'a>(table: &'a Table, letter: &'a str) -> impl Iterator<Item = &'a str> {
    let names_axis = move |line: &&String| {
        labels::mentions(
            line,
            &[letter],
            &[&format!("{letter}unit"), &format!("{letter}axis"), &format!("{letter}label")],
        )
    };
    table.remarks.iter().filter(names_axis).map(String::as_str)
}

fn x_unit(table: &Table) -> Option<std::result::Result<Unit, String>> {
    // "Laser wavelength 633 nm" is not about the axis, and is told by its number.
    let is_label = |line: &&str| !line.replace("-1", "").replace("1/", "").contains(|c: char| c.is_ascii_digit());
    let titles = table.remarks.iter().map(String::as_str).filter(is_label);
    let labels = || table.names[0].lines().rev().filter(is_label).chain(remarks_on(table, "x").filter(is_label));
    let mut units = labels().chain(titles).filter_map(labels::unit);
    labels().filter_map(labels::unit).find(|unit| unit.is_ok()).or_else(|| units.next())
}

fn spectra(table: &Table, settings: &Settings) -> Result<Block> {
    if table.columns.len() == 1 {
        return Err(Error::File("a spectrum needs two columns, x and y, and there is one".into()));
    }
    let chosen = settings.signal.as_ref().map(|wanted| column(table, wanted)).transpose()?;
    let (mut traces, mut notes) = (Vec::new(), Vec::new());
    for rows in blocks_by_x(table)? {
        let x = &table.columns[0][rows.clone()];
        let mut order: Vec<usize> = (0..x.len()).collect();
        order.sort_by(|a, b| x[*a].total_cmp(&x[*b]));
        if let Some(pair) = order.windows(2).find(|pair| x[pair[0]] == x[pair[1]]) {
            return Err(table.at_row(
                rows.start + pair[1],
                format!("x = {} occurs twice; keep one row for each x", exact(x[pair[1]])),
            ));
        }
        let axis = Axis::Listed(x.into());
        for index in chosen.map_or(1..table.columns.len(), |index| index..index + 1) {
            let values = table.columns[index].get(rows.clone());
            let values = values.ok_or_else(|| {
                table.at_row(
                    table.columns[index].len(),
                    format!("column {} is empty; fill it in or delete the row", index + 1),
                )
            })?;
            let own = table.names[index]
                .lines()
                .rev()
                .chain(remarks_on(table, "y"))
                .find_map(|label| Some((labels::quantity(label)?, label)));
            let titled = || {
                let mut named = table
                    .remarks
                    .iter()
                    .filter_map(|title| Some((labels::quantity(title).filter(|it| it.is_ratio())?, title.as_str())));
                let first = named.next().filter(|first| named.all(|other| other.0 == first.0))?;
                notes = vec![Note::new(
                    NoteKind::QuantityGuessed,
                    format!(
                        "y is taken as {} from the title {}; --input-quantity says otherwise",
                        first.0.name(),
                        quoted(first.1)
                    ),
                )];
                Some(first)
            };
            let (quantity, label) = own.or_else(titled).unwrap_or((Quantity::SingleBeam, ""));
            let percent = own.is_some() && (labels::is_percent(label) || labels::is_percent(&table.names[index]));
            traces.push(Trace {
                axis: axis.clone(),
                values: values.to_vec(),
                unit: x_unit(table).unwrap_or(Ok(Unit::Wavenumber)),
                quantity,
                percent,
            });
        }
    }
    Ok(Block { notes, ..Block::new("spectrum", Content::Traces(traces)) })
}

/// Brings the column whose name says that it is x to the front, unless columns are chosen by their numbers.
fn put_x_first(table: &mut Table, settings: &Settings) {
    let is_x = |name: &String| {
        labels::quantity(name).is_none()
            && (name.eq_ignore_ascii_case("index") || labels::unit(name).is_some_and(|unit| unit.is_ok()))
    };
    let by_number = [&settings.signal, &settings.reference, &settings.position]
        .into_iter()
        .flatten()
        .any(|column| column.parse::<usize>().is_ok());
    let is_whole =
        |at: &usize| table.columns[*at].len() == table.columns[0].len() && trend(&table.columns[*at]).is_some();
    if let Some(at) =
        table.names.iter().position(is_x).filter(|at| !by_number && is_whole(at) && trend(&table.columns[0]).is_none())
    {
        table.names[..=at].rotate_right(1);
        table.columns[..=at].rotate_right(1);
    }
}

pub fn interpret(mut table: Table, settings: &Settings) -> Result<Document> {
    put_x_first(&mut table, settings);
    let (x, name) = (&table.columns[0], &table.names[0]);
    if x.len() < 2 {
        return Err(Error::File(format!(
            "it has only {} of numbers; give a whole scan or spectrum",
            counted(x.len(), "row")
        )));
    }
    let trend = trend(x);
    let counts =
        labels::path_unit(name).is_some() || labels::mentions(name, &["index", "time", "point", "position"], &[]);
    let spectral = !counts && table.names[0].lines().any(|label| labels::unit(label).is_some());
    let is_index = trend == Some(1.0) && (x[0] == 0.0 || x[0] == 1.0);
    let told = settings.step.is_some()
        || settings.laser.is_some()
        || settings.reference.is_some()
        || settings.position.is_some();
    let named = table.names.get(1).and_then(|name| labels::quantity(name)) == Some(Quantity::Interferogram);
    let is_interferogram = table.columns.len() == 1
        || !spectral && (counts || is_index || told || named || trend.is_none() && x.len() >= 16);
    let block = match settings.kind.unwrap_or(if is_interferogram { Kind::Interferogram } else { Kind::Spectrum }) {
        Kind::Interferogram => scans(&table, settings, trend)?,
        Kind::Spectrum => spectra(&table, settings)?,
    };
    let parameters = table.remarks.iter().take(40).map(|remark| ("comment".into(), remark.clone())).collect();
    Ok(Document { parameters, ..Document::of("text", block) })
}
