//! Which character parts the cells, and which is the decimal mark.

use crate::formats::encoding::lines;
use crate::formats::not_data;
use crate::model::text::quoted;
use crate::model::{Error, Result};
use crate::settings::Decimal;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of white space.
    pub separator: char,
    decimal: char,
    /// Whether thousands are marked.
    grouped: bool,
    /// Whether the rows end in columns of words, which are left off.
    worded: bool,
    /// Whether the user has named the decimal mark.
    told: bool,
    pub columns: usize,
}

/// The text of a comment line.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    // These are a spreadsheet's marks for a bad cell.
    let is_error =
        ["#N/A", "#DIV", "#VALUE", "#NUM", "#REF", "#NAME", "#NV", "#WERT"].iter().any(|mark| line.starts_with(mark));
    let after_semicolon = || {
        line.strip_prefix(';')
            .filter(|rest| rest.starts_with(' ') || rest.contains(|c: char| c.is_alphabetic() && !"eE".contains(c)))
    };
    ["#", "%", "//", "!", "$$"]
        .iter()
        .find_map(|mark| line.strip_prefix(mark))
        .or_else(after_semicolon)
        .filter(|_| !is_error)
}

/// `line` without a remark at its end.
pub fn before_remark(line: &str) -> &str {
    let starts_remark = |at: &usize| line[..*at].ends_with([' ', '\t']) && comment(&line[*at..]).is_some();
    memchr::memchr(b'#', line.as_bytes()).filter(starts_remark).map_or(line, |at| &line[..at])
}

impl Dialect {
    /// Replaces `cells` with those of `line`, less quotes, padding and empty cells at the end.
    pub fn split<'a>(&self, line: &'a str, cells: &mut Vec<&'a str>) {
        let mut quoted = false;
        let parts = line.split(|c: char| {
            quoted ^= c == '"';
            !quoted && (c == self.separator || self.separator == ' ' && c == '\t')
        });
        cells.clear();
        cells.extend(
            parts
                .filter(|part| self.separator != ' ' || !part.is_empty())
                .map(|part| part.trim().trim_matches(['"', '\'']).trim()),
        );
        let is_row = self.worded && cells.first().is_some_and(|cell| self.number(cell).is_some());
        while cells.last().is_some_and(|cell| cell.is_empty() || is_row && self.number(cell).is_none()) {
            cells.pop();
        }
    }

    /// The number in `cell`, which may be NaN but not infinite.
    pub fn number(&self, cell: &str) -> Option<f64> {
        let plain = (self.decimal == '.').then(|| cell.parse::<f64>().ok()).flatten();
        plain.or_else(|| self.respelt(cell)?.parse().ok()).filter(|value| !value.is_infinite())
    }

    /// Of a `cell` that is a number: `Some(true)` if its decimal mark could as well mark thousands,
    /// `Some(false)` if it is a whole number too small for such a mark, and else `None`.
    pub fn may_be_thousands(&self, cell: &str) -> Option<bool> {
        let digits = cell.trim_start_matches(['-', '+']);
        let (whole, fraction) = digits.split_once(self.decimal).unwrap_or((digits, ""));
        let is_short = !self.told
            && !self.grouped
            && whole.len() <= 3
            && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        (is_short && (fraction.is_empty() || fraction.len() == 3 && !whole.starts_with('0')))
            .then_some(!fraction.is_empty())
    }

    /// The first `count` of a header's cells, where the rest name columns of words.
    pub fn numeric_part(&self, mut names: Vec<String>, count: usize) -> Vec<String> {
        names.truncate(if self.worded { count } else { usize::MAX });
        names
    }

    fn respelt(&self, cell: &str) -> Option<String> {
        let is_group_mark = |c: char| c != self.decimal && ".,' \u{a0}\u{202f}".contains(c);
        let (whole, fraction) = cell.split_once(self.decimal).unwrap_or((cell, "0"));
        let mut groups = whole.split(is_group_mark).skip(1);
        let sound = groups.all(|group| self.grouped && group.len() == 3)
            && !fraction.is_empty()
            && !fraction.contains(is_group_mark);
        let respell = |c| match c {
            ',' => '.',
            '−' => '-',
            'D' | 'd' => 'e',
            c => c,
        };
        sound.then(|| cell.chars().filter(|c| !is_group_mark(*c)).map(respell).collect())
    }

    /// How many of `sample` are rows of numbers, with the most usual number of columns noted.
    fn try_on(&mut self, sample: &[(usize, &str)]) -> usize {
        let (mut cells, mut widths) = (Vec::new(), Vec::new());
        for (_, line) in sample {
            self.split(before_remark(line), &mut cells);
            if !cells.is_empty() && cells.iter().all(|cell| cell.is_empty() || self.number(cell).is_some()) {
                widths.push(cells.len());
            }
        }
        widths.sort_unstable();
        self.columns = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
        widths.len()
    }

    pub fn detect(text: &str, decimal: Option<Decimal>) -> Result<Self> {
        let has_digits =
            |(_, line): &(usize, &str)| comment(line).is_none() && line.bytes().any(|byte| byte.is_ascii_digit());
        let candidates = lines(text).filter(has_digits);
        let stride = candidates.clone().count() / 500 + 1;
        let sample: Vec<_> = candidates.step_by(stride).collect();
        let marks = [('.', Decimal::Point), (',', Decimal::Comma)]
            .into_iter()
            .filter(|mark| decimal.is_none_or(|given| given == mark.1));
        let mut tried = Vec::new();
        let told = decimal.is_some();
        for (grouped, (decimal, _)) in
            [false, true].into_iter().flat_map(|grouped| marks.clone().map(move |mark| (grouped, mark)))
        {
            for separator in ['\t', ';', ' ', ',', '|'] {
                let mut dialect = Self { separator, decimal, grouped, worded: false, told, columns: 0 };
                // One stray cell must not pass for a habit of marking thousands.
                let rows = dialect.try_on(&sample).saturating_sub(if grouped { 2 } else { 0 });
                tried.push((rows, dialect));
            }
        }
        if tried.iter().all(|(rows, _)| *rows == 0) {
            tried.retain(|(_, dialect)| dialect.separator != ' ' && !dialect.grouped);
            for (rows, dialect) in &mut tried {
                dialect.worded = true;
                *rows = Some(dialect.try_on(&sample)).filter(|rows| 2 * rows > sample.len()).unwrap_or(0);
            }
            // A separator that is not the file's leaves fewer numbers.
            tried.sort_by_key(|(_, dialect)| std::cmp::Reverse(dialect.columns));
        }
        let most = tried.iter().map(|(rows, _)| *rows).max().filter(|rows| *rows > 0).ok_or_else(not_data)?;
        let mut best = tried.iter().filter(|(rows, _)| *rows == most).map(|(_, dialect)| *dialect);
        let first = best.next().ok_or_else(not_data)?;
        match best.find(|other| other.decimal == ',' && other.separator != ',') {
            Some(other) if first.separator == ',' && first.decimal == '.' => {
                first.or_decimal_comma(other, text, &sample)
            }
            _ => Ok(first),
        }
    }

    /// `1,5` is two whole numbers or one with a decimal comma, and the rest of the file must tell.
    fn or_decimal_comma(self, other: Self, text: &str, sample: &[(usize, &str)]) -> Result<Self> {
        let rows: Vec<_> = sample.iter().filter(|(_, line)| other.number(line.trim()).is_some()).collect();
        let pairs: Vec<(&str, &str)> = rows.iter().filter_map(|(_, line)| line.trim().split_once(',')).collect();
        let firsts: Vec<f64> = pairs.iter().filter_map(|pair| pair.0.parse().ok()).collect();
        let ordered = firsts.is_sorted_by(|a, b| a < b) || firsts.is_sorted_by(|a, b| a > b);
        let padded = pairs.iter().any(|(whole, fraction)| {
            *whole == "-0" || fraction.len() > 1 && fraction.starts_with('0') || fraction.contains(['e', 'E'])
        });
        let header = lines(text).take_while(|(_, line)| other.number(line.trim()).is_none()).last();
        if padded {
            Ok(other)
        } else if ordered || header.is_some_and(|(_, line)| line.split(',').count() == 2 && comment(line).is_none()) {
            Ok(self)
        } else {
            let (number, line) = rows.iter().find(|(_, line)| line.contains(',')).map_or((1, ""), |row| **row);
            Err(Error::File(format!(
                "line {number}: {} could be two columns or one number; add --decimal point for two columns, or --decimal comma",
                quoted(line)
            )))
        }
    }
}
