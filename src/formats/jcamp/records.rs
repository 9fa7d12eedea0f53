//! A JCAMP-DX file's lines as blocks of `##LABEL=value` records.

use std::collections::BTreeMap;

use crate::formats::encoding::{Line, lines};

/// The labels of the records whose following lines are a table that is read.
const TABLE_LABELS: [&str; 2] = ["XYDATA", "XYPOINTS"];
/// The rest of a line after this is a comment.
const COMMENT_MARK: &str = "$$";

pub struct Record<'a> {
    /// In capitals, and without the separators that do not count: `DATATYPE` for `Data Type`.
    pub label: String,
    /// The rest of its line.
    pub value: &'a str,
}

impl<'a> Record<'a> {
    /// The record that `line` begins, if any.
    pub fn parse(line: &'a str) -> Option<Self> {
        let (label, value) = line.trim_start().strip_prefix("##")?.split_once('=')?;
        Some(Self { label: label.to_uppercase().replace([' ', '-', '_', '/'], ""), value: value.trim() })
    }
}

/// The records of one block, and its table.
#[derive(Debug, Default)]
pub struct Records<'a> {
    /// The first value of each label.
    pub by_label: BTreeMap<String, &'a str>,
    pub table_lines: Vec<Line<'a>>,
    /// Whether a record follows the table, which shows that the file was not cut within it.
    is_table_closed: bool,
}

impl<'a> Records<'a> {
    /// Empty if there is no such record.
    pub fn text(&self, label: &str) -> &str {
        self.by_label.get(label).copied().unwrap_or("")
    }

    /// The finite number that a value begins with. It may have a decimal comma, and a unit after it.
    pub fn number(&self, label: &str) -> Option<f64> {
        let first_word = self.text(label).split_whitespace().next()?;
        let number: f64 = first_word.replace(',', ".").parse().ok()?;
        number.is_finite().then_some(number)
    }

    pub fn required_number(&self, label: &str) -> Result<f64, String> {
        self.number(label).ok_or_else(|| format!("it has no {label}"))
    }

    /// A factor that is not there is 1, but one that cannot be read must not pass for 1.
    pub fn factor(&self, label: &str) -> Result<f64, String> {
        if self.text(label).is_empty() {
            return Ok(1.0);
        }
        self.number(label).ok_or_else(|| format!("its {label} is not a number"))
    }

    pub fn has_table(&self) -> bool {
        TABLE_LABELS.iter().any(|label| self.by_label.contains_key(*label))
    }

    /// Whether the block only announces the blocks within it.
    pub fn is_link(&self) -> bool {
        self.text("DATATYPE").eq_ignore_ascii_case("LINK")
    }

    /// The table's lines, without the last if the file may have been cut within it.
    pub fn whole_table_lines(&self) -> &[Line<'a>] {
        match &self.table_lines[..] {
            [before_last @ .., _] if !self.is_table_closed => before_last,
            all => all,
        }
    }
}

/// The blocks of a file. Each title after the first begins a new one.
pub fn split_into_blocks(text: &str) -> Vec<Records<'_>> {
    let mut blocks = Vec::new();
    let mut block = Records::default();
    let mut is_in_table = false;
    for line in lines(text) {
        let content = line.text.split(COMMENT_MARK).next().unwrap_or("").trim();
        let Some(Record { label, value }) = Record::parse(content) else {
            if is_in_table && !content.is_empty() {
                block.table_lines.push(Line { text: content, ..line });
            }
            continue;
        };
        // `##=` begins a comment.
        if label.is_empty() {
            continue;
        }
        if label == "TITLE" && block.by_label.contains_key("TITLE") {
            blocks.push(std::mem::take(&mut block));
        }
        block.is_table_closed |= is_in_table;
        is_in_table = TABLE_LABELS.contains(&label.as_str()) && block.table_lines.is_empty();
        block.by_label.entry(label).or_insert(value);
    }
    blocks.push(block);
    blocks
}
