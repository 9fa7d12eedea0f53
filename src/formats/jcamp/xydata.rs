//! The values of an `(X++(Y..Y))` table, in which each line is one x and then as many y as fit.

use super::tokens::{Notation, Token, tokens_in};
use crate::formats::encoding::Line;
use crate::model::text::quoted;
use crate::model::{Note, NoteKind};

/// The share by which a check value may differ from the sum of the differences before it, through rounding.
const CHECK_TOLERANCE: f64 = 1e-9;
const TOO_MANY_VALUES: &str = "goes past NPOINTS";

#[derive(Debug, Default)]
pub struct DecodedTable {
    /// Not yet multiplied by YFACTOR.
    pub values: Vec<f64>,
    /// The x that the last line begins with, not yet multiplied by XFACTOR.
    pub last_line_x: f64,
    /// The index of the value that belongs to that x.
    pub last_line_index: usize,
    pub warning: Option<Note>,
}

/// Fails on a line that is damaged, and on more than `max_values` values.
pub fn decode(lines: &[Line], notation: Notation, max_values: usize) -> Result<DecodedTable, String> {
    let mut decoder = Decoder { table: DecodedTable::default(), last_difference: None, max_values };
    for (index, line) in lines.iter().enumerate() {
        let tokens = tokens_in(line.text, notation).unwrap_or_default();
        let is_last_line = index + 1 == lines.len();
        decoder
            .add_line(&tokens, line.number, is_last_line)
            .map_err(|fault| format!("line {} {fault}: {}; export the file again", line.number, quoted(line.text)))?;
    }
    Ok(decoder.table)
}

struct Decoder {
    table: DecodedTable,
    /// The difference that gave the last value, if one did.
    last_difference: Option<f64>,
    max_values: usize,
}

impl Decoder {
    fn add_line(&mut self, tokens: &[Token], line_number: usize, is_last_line: bool) -> Result<(), &'static str> {
        let [Token::Value(x), Token::Value(first_y), later_tokens @ ..] = tokens else {
            return Err("is not an x followed by values");
        };
        // After a line that ends in a difference, the first value is the last one again, as a check.
        let begins_with_check = self.last_difference.take().is_some();
        if !begins_with_check {
            self.table.values.push(*first_y);
        } else if !self.passes_check(*first_y) {
            // Sound files are known whose last line is only a check, and a wrong one.
            let is_closing_check = is_last_line && later_tokens.is_empty();
            if !is_closing_check {
                return Err("fails its check, so the line before it is damaged");
            }
            let text = format!("the check on the last line, {line_number}, fails");
            self.table.warning = Some(Note::warning(NoteKind::FileDamaged, text));
        }
        self.table.last_line_x = *x;
        self.table.last_line_index = self.table.values.len() - 1;
        for token in later_tokens {
            self.add_token(*token)?;
        }
        if self.table.values.len() > self.max_values { Err(TOO_MANY_VALUES) } else { Ok(()) }
    }

    fn last_value(&self) -> f64 {
        self.table.values[self.table.values.len() - 1]
    }

    fn passes_check(&self, check: f64) -> bool {
        let last = self.last_value();
        (last - check).abs() <= CHECK_TOLERANCE * last.abs()
    }

    fn add_token(&mut self, token: Token) -> Result<(), &'static str> {
        let last = self.last_value();
        let values = &mut self.table.values;
        match token {
            Token::Value(value) => {
                self.last_difference = None;
                values.push(value);
            }
            Token::Difference(difference) => {
                self.last_difference = Some(difference);
                values.push(last + difference);
            }
            Token::Repeat(count) => {
                // A few digits could ask for all the memory there is, so this is checked beforehand.
                if values.len() as f64 + count - 1.0 > self.max_values as f64 {
                    return Err(TOO_MANY_VALUES);
                }
                let difference = self.last_difference.unwrap_or(0.0);
                values.extend((1..count as usize).map(|i| last + i as f64 * difference));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::encoding::lines;

    fn values_of(text: &str, notation: Notation) -> Result<Vec<f64>, String> {
        let lines: Vec<Line> = lines(text).collect();
        Ok(decode(&lines, notation, 99)?.values)
    }

    fn squeezed(text: &str) -> Result<Vec<f64>, String> {
        values_of(text, Notation::Squeezed)
    }

    #[test]
    fn a_repeat_repeats_the_last_value_or_difference() {
        assert_eq!(squeezed("1A00J0T").unwrap(), [100.0, 110.0, 120.0]);
        assert_eq!(squeezed("1AjS0\n11i").unwrap(), [1.0, 0.0, -1.0, -2.0, -3.0, -4.0, -5.0, -6.0, -7.0, -8.0, -9.0]);
    }

    #[test]
    fn a_check_value_is_not_a_point() {
        assert_eq!(squeezed("1A0JJ\n3A2J").unwrap(), [10.0, 11.0, 12.0, 13.0]);
    }

    #[test]
    fn e_is_a_digit_or_an_exponent_as_the_notation_says() {
        assert_eq!(squeezed("1E5e2T@").unwrap(), [55.0, -52.0, -52.0, 0.0]);
        assert_eq!(values_of("1.0E+00 1.5E3,2e-1+3-4", Notation::Plain).unwrap(), [1500.0, 0.2, 3.0, -4.0]);
    }

    #[test]
    fn a_vast_repeat_and_a_failed_check_are_refused() {
        assert!(squeezed("1As99999999999").unwrap_err().contains("NPOINTS"));
        assert!(squeezed("1AJ\n2CJ").unwrap_err().contains("line 2 fails its check"));
    }
}
