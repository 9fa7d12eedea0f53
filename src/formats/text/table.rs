//! Lines into columns of numbers, with what stood above, below and between the rows.

use super::dialect::{Dialect, before_remark, comment};
use crate::formats::encoding::lines;
use crate::formats::not_data;
use crate::model::text::{counted, quoted};
use crate::model::{Error, Result};

/// Lines of text kept from above, and from any one place among the rows.
const KEPT_LINES: usize = 200;

/// Lines between two rows.
#[derive(Debug, Clone, Default)]
pub struct Gap {
    /// The row that follows, and its line.
    pub row: usize,
    pub next_line: usize,
    pub first_line: usize,
    /// Its comments and titles.
    pub words: String,
    /// Why one of its lines is neither a row nor a comment.
    pub stray: Option<String>,
}

#[derive(Debug, Default)]
pub struct Table {
    /// Each column's name and unit, which may be empty.
    pub names: Vec<String>,
    /// Titles and comments above and below the rows.
    pub remarks: Vec<String>,
    /// A column is shorter than the first if its last cells are empty.
    pub columns: Vec<Vec<f64>>,
    /// The first is what stands above the rows.
    pub gaps: Vec<Gap>,
}

/// Watches the last column for counts whose thousands are marked, such as 987 and 1.104, which would
/// otherwise pass for fractions.
#[derive(Debug, Default)]
struct Thousands {
    ruled_out: bool,
    whole: usize,
    marked: usize,
    example: Option<(usize, String)>,
}

impl Thousands {
    fn note(&mut self, dialect: &Dialect, cell: &str, line: usize) {
        match if self.ruled_out { None } else { dialect.may_be_thousands(cell) } {
            None => self.ruled_out = true,
            Some(false) => self.whole += 1,
            Some(true) => {
                self.marked += 1;
                self.example.get_or_insert_with(|| (line, cell.into()));
            }
        }
    }

    fn check(self) -> Result<()> {
        match self.example.filter(|_| !self.ruled_out && self.whole >= 8.max(self.marked / 4)) {
            Some((line, cell)) => Err(Error::File(format!(
                "line {line}: the mark in {} could be for decimals or for thousands; name the decimal mark with --decimal point or --decimal comma",
                quoted(&cell)
            ))),
            None => Ok(()),
        }
    }
}

/// The cells of a line that names `count` columns. Names may have spaces where spaces part the rows.
fn names_in(line: &str, dialect: &Dialect, count: usize) -> Option<Vec<String>> {
    let mut cells = Vec::new();
    dialect.split(line, &mut cells);
    let own = dialect.numeric_part(cells.iter().map(|cell| cell.to_string()).collect(), count);
    let by = |mark: &str| {
        line.split(mark).map(|name| name.trim().trim_matches('"').to_string()).filter(|name| !name.is_empty()).collect()
    };
    let with_units = line.replace(" (", "\0(").replace(" [", "\0[").replace(" / ", "\0/\0");
    let with_units = with_units.split_whitespace().map(|name| name.replace('\0', " ")).collect();
    [own, by("\t"), by(";"), by(","), by("  "), with_units].into_iter().find(|names| names.len() == count)
}

impl Table {
    pub fn line_of(&self, row: usize) -> usize {
        let gap = &self.gaps[self.gaps.partition_point(|gap| gap.row <= row) - 1];
        gap.next_line + row - gap.row
    }

    pub fn at_row(&self, row: usize, why: impl std::fmt::Display) -> Error {
        Error::File(format!("line {}: {why}", self.line_of(row)))
    }

    fn rows(&self) -> usize {
        self.columns[0].len()
    }

    fn push(&mut self, values: &[Option<f64>]) -> Result<()> {
        let row = self.rows();
        for (index, value) in values.iter().enumerate() {
            let held = self.columns[index].len();
            match value {
                Some(value) if held == row => self.columns[index].push(*value),
                None if index > 0 => {}
                _ => {
                    return Err(self.at_row(
                        held,
                        format!(
                            "column {} is empty; fill it in, since leaving it out would shift every later value",
                            index + 1
                        ),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whether `line`, which stands just above the first row, is a row with a bad cell and not a header.
    fn is_spoilt_row(&self, line: &str, dialect: &Dialect) -> bool {
        let mut cells = Vec::new();
        dialect.split(before_remark(line), &mut cells);
        let continues_x = match (dialect.number(cells[0]), &self.columns[0][..]) {
            (Some(x), [first, second, ..]) => {
                self.columns.len() > 1 && (x - (2.0 * first - second)).abs() < 0.5 * (second - first).abs()
            }
            _ => false,
        };
        let is_spoilt = |cell: &&str| {
            let is_mark = ["inf", "-inf", "infinity", "-infinity", "n/a", "na", "null"]
                .contains(&cell.to_lowercase().as_str())
                || cell.starts_with('#');
            let is_date = cell.matches(['-', '/', ':']).count() >= 2;
            is_mark
                || !is_date && 2 * cell.chars().filter(|c| c.is_numeric()).count() > cell.chars().count()
                || cell.is_empty() && line.contains('.')
        };
        let bad: Vec<&str> = cells.iter().copied().filter(|cell| dialect.number(cell).is_none()).collect();
        continues_x || cells.len() == self.columns.len() && bad.len() == 1 && bad.iter().all(is_spoilt)
    }

    pub fn read(text: &str, dialect: Dialect) -> Result<Self> {
        let width = dialect.columns;
        let mut table = Self { columns: vec![Vec::new(); width], ..Self::default() };
        let (mut cells, mut values) = (Vec::new(), Vec::new());
        let mut gap = Some(Gap::default());
        // The last line that began like a row and was not one.
        let mut broken = None;
        let (mut above, mut thousands) = (None, Thousands::default());
        for (number, line) in lines(text) {
            let remark = comment(line);
            dialect.split(if remark.is_some() { "" } else { before_remark(line) }, &mut cells);
            values.clear();
            values.extend(cells.iter().map(|cell| dialect.number(cell)));
            let bad = cells
                .iter()
                .zip(&values)
                .find(|(cell, value)| !cell.is_empty() && value.is_none())
                .map(|(cell, _)| *cell);
            let started = table.rows() > 0;
            let fits = if started { cells.len() <= width } else { cells.len() == width && values[0].is_some() };
            if !cells.is_empty() && bad.is_none() && fits {
                if let Some(gap) = gap.take() {
                    table.gaps.push(Gap { row: table.rows(), next_line: number, ..gap });
                    table.remarks.truncate(if started { table.remarks.len() - gap_lines(&table) } else { usize::MAX });
                }
                broken.take().map_or(Ok(()), Err)?;
                table.push(&values)?;
                thousands.note(&dialect, cells[cells.len() - 1], number);
                continue;
            }
            if !started {
                above = (!cells.is_empty()).then_some((number, line));
            }
            let gap = gap.get_or_insert_with(|| Gap { first_line: number, ..Gap::default() });
            let words = remark.unwrap_or(if cells.is_empty() { "" } else { line }).trim();
            if !words.is_empty() && (!started || gap.words.lines().count() < KEPT_LINES) {
                if table.remarks.len() == KEPT_LINES && !started {
                    table.remarks.remove(KEPT_LINES / 2);
                }
                table.remarks.push(words.into());
                if started {
                    gap.words += &format!("{words}\n");
                } else {
                    gap.words = table.remarks[table.remarks.len().saturating_sub(3)..].join("\n");
                }
            }
            if !cells.is_empty() {
                let why = match bad {
                    Some(cell) => format!(
                        "{} is not a number; correct it, or start the line with # if it is a comment",
                        quoted(cell)
                    ),
                    None => format!(
                        "{} where the other rows have {width}; correct it, or name the decimal mark with --decimal",
                        counted(cells.len(), "column")
                    ),
                };
                let why = format!("line {number}: {why}");
                let like_a_row = width > 1 && values[0].is_some() && (cells.len() == width || started && bad.is_none());
                broken = if like_a_row && started { broken.or(Some(Error::File(why.clone()))) } else { broken };
                gap.stray.get_or_insert(why);
            }
        }
        broken.map_or(Ok(()), Err)?;
        if table.rows() == 0 {
            return Err(not_data());
        }
        thousands.check()?;
        if let Some((number, line)) = above.filter(|(_, line)| table.is_spoilt_row(line, &dialect)) {
            return Err(Error::File(format!(
                "line {number}: {} is not all numbers; correct it, or start the line with # if it is a title",
                quoted(line)
            )));
        }
        let above = table.gaps[0].words.lines().rev().map_while(|line| names_in(line, &dialect, width));
        let name_rows: Vec<_> = above.take(if width == 1 { 1 } else { 2 }).collect();
        let name =
            |column: usize| name_rows.iter().rev().map(|names| names[column].as_str()).collect::<Vec<_>>().join("\n");
        table.names = (0..width).map(name).collect();
        Ok(table)
    }
}

/// How many remarks came from the last gap.
fn gap_lines(table: &Table) -> usize {
    table.gaps.last().map_or(0, |gap| gap.words.lines().count())
}
