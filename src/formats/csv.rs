//! CSV output: a header row, then numbers with all their digits.

use std::io::{self, Write};

use crate::model::text::{exact, printable};

/// A spreadsheet takes a cell that begins with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// A cell with one of these would be split, or end early, if it had no quotes around it.
const NEED_QUOTES: [char; 3] = [',', '"', ';'];

/// A cell that a spreadsheet shows as text, whatever is in it.
pub fn text_cell(name: &str) -> String {
    let mut cell = printable(name);
    if cell.trim_start().starts_with(FORMULA_STARTS) {
        cell.insert(0, '\'');
    }
    if cell.contains(NEED_QUOTES) {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    cell
}

/// Writes the row that names the columns.
pub fn write_header(out: &mut dyn Write, names: &[impl AsRef<str>]) -> io::Result<()> {
    let cells: Vec<String> = names.iter().map(|name| text_cell(name.as_ref())).collect();
    writeln!(out, "{}", cells.join(","))
}

/// Writes a row of numbers; `None` is an empty cell.
pub fn write_row(out: &mut dyn Write, values: impl IntoIterator<Item = Option<f64>>) -> io::Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        if let Some(value) = value {
            out.write_all(exact(value).as_bytes())?;
        }
    }
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_become_formulas_or_extra_cells() {
        assert_eq!(text_cell("=1+1"), "'=1+1");
        assert_eq!(text_cell("a,\"b\"\n"), "\"a,\"\"b\"\" \"");
        assert_eq!(text_cell("plain"), "plain");
    }
}
