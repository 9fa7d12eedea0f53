//! CSV output: a header row, then numbers with all their digits.

use std::io::{self, Write};

use crate::model::text::{exact, printable};

/// A header cell that a spreadsheet shows as text, whatever is in it.
fn cell(text: &str) -> String {
    let text = printable(text);
    let text = if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text };
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

pub fn header(out: &mut dyn Write, names: &[impl AsRef<str>]) -> io::Result<()> {
    writeln!(out, "{}", names.iter().map(|name| cell(name.as_ref())).collect::<Vec<_>>().join(","))
}

/// A row of numbers; `None` is an empty cell.
pub fn row(out: &mut dyn Write, values: impl IntoIterator<Item = Option<f64>>) -> io::Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        out.write_all(if index > 0 { b"," } else { b"" })?;
        value.map_or(Ok(()), |value| out.write_all(exact(value).as_bytes()))?;
    }
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_become_formulas_or_extra_cells() {
        assert_eq!(["=1+1", "a,\"b\"\n", "plain"].map(cell), ["'=1+1", "\"a,\"\"b\"\" \"", "plain"]);
    }
}
