//! JCAMP-DX: labelled records, in one block or several.

mod table;

use std::collections::BTreeMap;

use super::{Block, Content, Document, Scans, Trace, encoding, labels};
use crate::model::text::{counted, quoted};
use crate::model::{Axis, Error, MAX_SCAN_POINTS, Quantity, Result, Scan};
use crate::model::{Note, NoteKind};

pub fn is_jcamp(text: &str) -> bool {
    let labels = encoding::lines(text).take(50).filter_map(|(_, line)| record(line)).map(|(label, _)| label);
    labels.filter(|label| ["TITLE", "JCAMPDX", "DATATYPE", "XYDATA"].contains(&label.as_str())).count() >= 2
}

/// A record's label, without the case and separators that do not count, and the rest of its line.
fn record(line: &str) -> Option<(String, &str)> {
    let (label, value) = line.trim_start().strip_prefix("##")?.split_once('=')?;
    Some((label.to_uppercase().replace([' ', '-', '_', '/'], ""), value.trim()))
}

/// The records of one block, and the numbered lines of its table.
#[derive(Debug, Default)]
struct Records<'a> {
    values: BTreeMap<String, &'a str>,
    lines: Vec<(usize, &'a str)>,
    ended: bool,
}

impl Records<'_> {
    fn text(&self, label: &str) -> &str {
        self.values.get(label).copied().unwrap_or("")
    }

    fn number(&self, label: &str) -> Option<f64> {
        self.text(label)
            .split_whitespace()
            .next()?
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    }

    /// A factor that is there and cannot be read must not pass for 1.
    fn factor(&self, label: &str) -> std::result::Result<f64, String> {
        self.number(label)
            .or(self.text(label).is_empty().then_some(1.0))
            .ok_or_else(|| format!("its {label} is not a number"))
    }

    fn even(&self, room: usize, notes: &mut Vec<Note>) -> std::result::Result<(Axis, Vec<f64>), String> {
        let needed = |label| self.number(label).ok_or_else(|| format!("it has no {label}"));
        let (first, last, claimed) = (needed("FIRSTX")?, needed("LASTX")?, needed("NPOINTS")? as usize);
        if claimed > room {
            return Err(format!("it claims {claimed} points, and the limit for a file is {MAX_SCAN_POINTS}"));
        }
        // E may be an exponent or a squeezed 5; the reading that gives NPOINTS values is the right one.
        let squeezed = self
            .lines
            .iter()
            .any(|(_, line)| line.contains(|c: char| c.is_ascii_alphabetic() && !"Ee".contains(c) || "@%".contains(c)));
        let complete = |decoded: &table::Decoded| decoded.values.len() == claimed;
        let lines = &self.lines[..self.lines.len().saturating_sub(usize::from(!self.ended))];
        let decoded = match table::decode(lines, squeezed, claimed) {
            Ok(decoded) if complete(&decoded) => decoded,
            short => table::decode(&self.lines, !squeezed, claimed).ok().filter(complete).map_or(short, Ok)?,
        };
        let (whole, held, (x, index)) =
            (Axis::Even { first, last, len: claimed }, decoded.values.len(), decoded.last_start);
        if held < claimed {
            let only_the_end =
                held > 0 && (x * self.factor("XFACTOR")? - whole.at(index)).abs() <= 0.6 * whole.mean_step().abs();
            let missing = format!("it claims {} and holds {held}", counted(claimed, "point"));
            notes.push(
                only_the_end
                    .then(|| Note::warning(NoteKind::FileCutShort, format!("the file is cut short: {missing}")))
                    .ok_or(format!("{missing}, so lines are missing; copy it again"))?,
            );
        }
        notes.extend(decoded.warning);
        (held > 0).then(|| (whole.slice(0..held), decoded.values)).ok_or("it has no points".into())
    }

    fn pairs(&self, notes: &mut Vec<Note>) -> std::result::Result<(Axis, Vec<f64>), String> {
        let (mut numbers, factor) = (Vec::new(), self.factor("XFACTOR")?);
        for (number, line) in &self.lines[..self.lines.len().saturating_sub(usize::from(!self.ended))] {
            for word in line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()) {
                numbers.push(if word == "?" {
                    f64::NAN
                } else {
                    word.parse().map_err(|_| format!("line {number}: {} is not a number", quoted(word)))?
                });
            }
        }
        let (pairs @ [_, ..], []) = numbers.as_chunks::<2>() else {
            return Err("its table is not pairs of x and y".into());
        };
        let claimed = self.number("NPOINTS").filter(|claimed| *claimed != pairs.len() as f64);
        notes.extend(claimed.map(|claimed| {
            Note::warning(NoteKind::FileDamaged, format!("the file claims {claimed} points and holds {}", pairs.len()))
        }));
        Ok((
            Axis::Listed(pairs.iter().map(|pair| pair[0] * factor).collect()),
            pairs.iter().map(|pair| pair[1]).collect(),
        ))
    }

    fn content(&self, room: usize, notes: &mut Vec<Note>) -> std::result::Result<Content, String> {
        let (axis, mut values) =
            if self.text("XYDATA").contains("++") { self.even(room, notes)? } else { self.pairs(notes)? };
        let (factor, x, y) = (self.factor("YFACTOR")?, self.text("XUNITS"), self.text("YUNITS"));
        values.iter_mut().for_each(|value| *value *= factor);
        if labels::quantity(self.text("DATATYPE")) == Some(Quantity::Interferogram) {
            return Ok(Content::Scans(Scans { scans: vec![Scan::new(values)], axis: Some(axis), ..Scans::default() }));
        }
        let quantity = labels::quantity(y).unwrap_or(Quantity::SingleBeam);
        Ok(Content::Traces(vec![Trace {
            axis,
            values,
            unit: labels::unit(x).unwrap_or(Err(x.into())),
            quantity,
            percent: labels::is_percent(y),
        }]))
    }
}

fn blocks(text: &str) -> Vec<Records<'_>> {
    let (mut blocks, mut in_table) = (vec![Records::default()], false);
    for (number, line) in encoding::lines(text) {
        let line = line.split("$$").next().unwrap_or("").trim();
        let labelled = record(line);
        if labelled.as_ref().is_some_and(|(label, _)| label == "TITLE")
            && blocks.last().is_some_and(|block| block.values.contains_key("TITLE"))
        {
            blocks.push(Records::default());
        }
        let Some(block) = blocks.last_mut() else { break };
        match labelled {
            Some((label, _)) if label.is_empty() => {}
            Some((label, value)) => {
                block.ended |= in_table;
                in_table = matches!(label.as_str(), "XYDATA" | "XYPOINTS") && block.lines.is_empty();
                block.values.entry(label).or_insert(value);
            }
            None if in_table && !line.is_empty() => block.lines.push((number, line)),
            None => {}
        }
    }
    blocks
}

pub fn read(text: &str) -> Result<Document> {
    let (mut document, mut room, mut failure) =
        (Document { format: "jcamp", ..Document::default() }, MAX_SCAN_POINTS, None);
    for records in blocks(text).iter().filter(|records| !records.text("DATATYPE").eq_ignore_ascii_case("LINK")) {
        let name = records.text("TITLE");
        let has_table = records.values.contains_key("XYDATA") || records.values.contains_key("XYPOINTS");
        let content = if has_table {
            records.content(room, &mut document.notes)
        } else {
            Err("it has no XYDATA or XYPOINTS, and peak tables and NTUPLES are not read".into())
        };
        match content {
            Ok(content) => {
                if document.blocks.is_empty() {
                    document.parameters.extend(
                        records
                            .values
                            .iter()
                            .filter(|(_, value)| !value.is_empty())
                            .map(|(label, value)| (label.clone(), value.to_string())),
                    );
                }
                let block = Block::new(if name.is_empty() { "spectrum" } else { name }, content);
                room = room.saturating_sub(block.points());
                document.blocks.push(block);
            }
            Err(why) => {
                let text = format!("skipped block {}: {why}", quoted(name));
                document.notes.push(if has_table {
                    Note::warning(NoteKind::FileDamaged, text)
                } else {
                    Note::new(NoteKind::PartSkipped, text)
                });
                room = if has_table { room / 2 } else { room };
                failure.get_or_insert(why);
            }
        }
    }
    match &mut document.blocks[..] {
        [] => {
            return Err(Error::File(format!(
                "this JCAMP-DX file gives no spectrum: {}",
                failure.unwrap_or("it has no data block".into())
            )));
        }
        [_] => {}
        [first, others @ ..] => first.notes.push(Note::new(
            NoteKind::PartChosen,
            format!("this is the first of {} blocks; --block chooses another", others.len() + 1),
        )),
    }
    Ok(document)
}
