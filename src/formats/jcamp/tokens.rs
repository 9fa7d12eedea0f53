//! The numbers on one line of an `(X++(Y..Y))` table.
//!
//! They may be plain, packed (parted only by their signs), or squeezed. In a squeezed number a letter stands for
//! the sign and the first digit, and tells which of three forms the number has: SQZ, DIF or DUP.

use crate::formats::encoding::Line;

#[derive(Debug, Clone, Copy)]
pub enum Token {
    /// A plain, packed or SQZ number.
    Value(f64),
    /// DIF: what to add to the last value.
    Difference(f64),
    /// DUP: how often the last value or difference occurs in all.
    Repeat(f64),
}

/// What the letter E is in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// It begins an exponent, wherever it can.
    Plain,
    /// It is a squeezed 5, unless it stands between a decimal fraction and a sign.
    Squeezed,
}

impl Notation {
    /// Squeezed, if `lines` have any character that can only be a squeezed digit.
    pub fn guess(lines: &[Line]) -> Self {
        let is_squeezed_digit = |character: char| match character {
            'E' | 'e' => false,
            '@' | '%' => true,
            _ => character.is_ascii_alphabetic(),
        };
        if lines.iter().any(|line| line.text.contains(is_squeezed_digit)) { Self::Squeezed } else { Self::Plain }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Plain => Self::Squeezed,
            Self::Squeezed => Self::Plain,
        }
    }
}

/// What the letter that begins a squeezed number stands for.
struct SqueezedDigit {
    /// Makes the kind of token that it begins.
    form: fn(f64) -> Token,
    /// 1 or −1.
    sign: f64,
    digit: u8,
}

impl SqueezedDigit {
    fn of(letter: u8) -> Option<Self> {
        let counted_from = |letter_for_one: u8| letter - letter_for_one + 1;
        Some(match letter {
            b'@' => Self { form: Token::Value, sign: 1.0, digit: 0 },
            b'A'..=b'I' => Self { form: Token::Value, sign: 1.0, digit: counted_from(b'A') },
            b'a'..=b'i' => Self { form: Token::Value, sign: -1.0, digit: counted_from(b'a') },
            b'%' => Self { form: Token::Difference, sign: 1.0, digit: 0 },
            b'J'..=b'R' => Self { form: Token::Difference, sign: 1.0, digit: counted_from(b'J') },
            b'j'..=b'r' => Self { form: Token::Difference, sign: -1.0, digit: counted_from(b'j') },
            b'S'..=b'Z' => Self { form: Token::Repeat, sign: 1.0, digit: counted_from(b'S') },
            b's' => Self { form: Token::Repeat, sign: 1.0, digit: 9 },
            _ => return None,
        })
    }

    fn followed_by(&self, later_digits: &str) -> Option<Token> {
        let magnitude: f64 = format!("{}{later_digits}", self.digit).parse().ok()?;
        Some((self.form)(self.sign * magnitude))
    }
}

/// `None` if anything in `line` is not a number.
pub fn tokens_in(line: &str, notation: Notation) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(&first_byte) = line.as_bytes().get(start) {
        if matches!(first_byte, b' ' | b'\t' | b',' | b';') {
            start += 1;
            continue;
        }
        let mut end = end_of_digits(line, start + 1);
        let token = match first_byte {
            b'?' => Token::Value(f64::NAN),
            b'0'..=b'9' | b'.' | b'+' | b'-' => {
                end += exponent_len(&line[start..end], &line[end..], notation);
                Token::Value(line[start..end].parse().ok()?)
            }
            letter => SqueezedDigit::of(letter)?.followed_by(&line[start + 1..end])?,
        };
        tokens.push(token);
        start = end;
    }
    Some(tokens)
}

/// Where the digits and decimal points from `start` end.
fn end_of_digits(text: &str, start: usize) -> usize {
    let digits = text.as_bytes()[start..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.');
    start + digits.count()
}

/// How many bytes of the text `after` a number's `mantissa` are its exponent.
fn exponent_len(mantissa: &str, after: &str, notation: Notation) -> usize {
    let is_plain = notation == Notation::Plain;
    match after.as_bytes() {
        [b'E' | b'e', b'+' | b'-', ..] if is_plain || mantissa.contains('.') => end_of_digits(after, 2),
        [b'E' | b'e', b'0'..=b'9', ..] if is_plain => end_of_digits(after, 1),
        _ => 0,
    }
}
