//! The numbers of an `(X++(Y..Y))` table: plain, packed, or squeezed into letters (SQZ, DIF and DUP).

use crate::model::text::quoted;
use crate::model::{Note, NoteKind};

#[derive(Debug, Clone, Copy)]
enum Token {
    Value(f64),
    Difference(f64),
    Repeat(f64),
}

type Form = fn(f64) -> Token;

/// What a letter stands for: the kind of number that it begins, its sign and its first digit.
fn letter(byte: u8) -> Option<(Form, f64, u8)> {
    Some(match byte {
        b'@'..=b'I' => (Token::Value, 1.0, byte - b'@'),
        b'a'..=b'i' => (Token::Value, -1.0, byte - b'a' + 1),
        b'%' => (Token::Difference, 1.0, 0),
        b'J'..=b'R' => (Token::Difference, 1.0, byte - b'J' + 1),
        b'j'..=b'r' => (Token::Difference, -1.0, byte - b'j' + 1),
        b'S'..=b'Z' => (Token::Repeat, 1.0, byte - b'S' + 1),
        b's' => (Token::Repeat, 1.0, 9),
        _ => return None,
    })
}

/// Where the table is `squeezed`, E is a digit unless it stands between a decimal fraction and a sign.
fn tokens(line: &str, squeezed: bool) -> Option<Vec<Token>> {
    let (bytes, mut at, mut found) = (line.as_bytes(), 0, Vec::new());
    let digits_end =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    while let Some(&byte) = bytes.get(at) {
        let mut end = digits_end(at + 1);
        match (byte, letter(byte)) {
            (b' ' | b'\t' | b',' | b';', _) => end = at + 1,
            (b'?', _) => found.push(Token::Value(f64::NAN)),
            (_, Some((kind, sign, digit))) => {
                found.push(kind(sign * format!("{digit}{}", &line[at + 1..end]).parse::<f64>().ok()?))
            }
            (b'0'..=b'9' | b'.' | b'+' | b'-', _) => {
                match bytes[end..] {
                    [b'E' | b'e', b'+' | b'-', ..] if !squeezed || line[at..end].contains('.') => {
                        end = digits_end(end + 2)
                    }
                    [b'E' | b'e', b'0'..=b'9', ..] if !squeezed => end = digits_end(end + 1),
                    _ => {}
                }
                found.push(Token::Value(line[at..end].parse().ok()?));
            }
            _ => return None,
        }
        at = end;
    }
    Some(found)
}

#[derive(Debug, Default)]
pub struct Decoded {
    pub values: Vec<f64>,
    /// The x that the last line begins with, and the index of its first value.
    pub last_start: (f64, usize),
    pub warning: Option<Note>,
}

/// The y values of numbered `lines`, of which there may be `most`.
pub fn decode(lines: &[(usize, &str)], squeezed: bool, most: usize) -> Result<Decoded, String> {
    let (mut decoded, mut difference) = (Decoded::default(), None);
    for (index, (number, line)) in lines.iter().enumerate() {
        let bad = |why: &str| format!("line {number} {why}: {}; export the file again", quoted(line));
        let tokens = tokens(line, squeezed).unwrap_or_default();
        let [Token::Value(x), Token::Value(first), rest @ ..] = &tokens[..] else {
            return Err(bad("is not an x followed by values"));
        };
        // After a line that ends in a difference, the first value is the last one again, as a check.
        let values = &mut decoded.values;
        match values.last().filter(|_| difference.take().is_some()) {
            None => values.push(*first),
            Some(last) if (last - first).abs() <= 1e-9 * last.abs() => {}
            Some(_) if index + 1 == lines.len() && rest.is_empty() => {
                decoded.warning =
                    Some(Note::warning(NoteKind::FileDamaged, format!("the check on the last line, {number}, fails")))
            }
            Some(_) => return Err(bad("fails its check, so the line before it is damaged")),
        }
        decoded.last_start = (*x, values.len() - 1);
        for token in rest {
            let last = values[values.len() - 1];
            match *token {
                Token::Value(value) => {
                    difference = None;
                    values.push(value);
                }
                Token::Difference(step) => {
                    difference = Some(step);
                    values.push(last + step);
                }
                Token::Repeat(count) if values.len() as f64 + count - 1.0 > most as f64 => {
                    return Err(bad("goes past NPOINTS"));
                }
                Token::Repeat(count) => {
                    values.extend((1..count as usize).map(|i| last + i as f64 * difference.unwrap_or(0.0)))
                }
            }
        }
        if values.len() > most {
            return Err(bad("goes past NPOINTS"));
        }
    }
    Ok(decoded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_its_values() {
        for (text, squeezed, expected) in [
            ("1A00J0T", true, &[100.0, 110.0, 120.0][..]),
            ("1A0JJ\n3A2J", true, &[10.0, 11.0, 12.0, 13.0]),
            ("1E5e2T@", true, &[55.0, -52.0, -52.0, 0.0]),
            ("1.0E+00 1.5E3,2e-1+3-4", false, &[1500.0, 0.2, 3.0, -4.0]),
            ("1AjS0\n11i", true, &[1.0, 0.0, -1.0, -2.0, -3.0, -4.0, -5.0, -6.0, -7.0, -8.0, -9.0]),
        ] {
            assert_eq!(
                decode(&text.lines().enumerate().collect::<Vec<_>>(), squeezed, 99).unwrap().values,
                expected,
                "{text}"
            );
        }
        assert!(decode(&[(1, "1As99999999999")], true, 99).unwrap_err().contains("NPOINTS"));
        assert!(decode(&[(1, "1AJ"), (2, "2CJ")], true, 99).unwrap_err().contains("line 2 fails its check"));
    }
}
