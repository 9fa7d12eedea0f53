//! What a terminal program adds to the lines that it logs: colours, and the time at which each came.

use std::borrow::Cow;

const ESCAPE: char = '\x1b';
/// A time stamp ends within so many bytes of the start of its line.
const MAX_STAMP_LEN: usize = 48;
const MONTHS_AND_DAYS: [&str; 19] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Mon", "Tue", "Wed", "Thu",
    "Fri", "Sat", "Sun",
];
/// What may part a time stamp from the line itself.
const ARROWS: [&str; 5] = ["->", "=>", ">", ": ", "- "];
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// `text` without the sequences that set a colour or move the cursor.
pub fn without_escape_codes(text: &str) -> Cow<'_, str> {
    if !text.contains(ESCAPE) {
        return text.into();
    }
    let mut pieces = text.split(ESCAPE);
    let mut plain = String::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        let is_parameter = |character: char| character.is_ascii_digit() || matches!(character, ';' | '?');
        let from_last_letter = piece.strip_prefix('[').map(|sequence| sequence.trim_start_matches(is_parameter));
        match from_last_letter.and_then(|rest| rest.strip_prefix(|letter: char| letter.is_ascii_alphabetic())) {
            Some(after_sequence) => plain.push_str(after_sequence),
            None => plain.extend([ESCAPE].into_iter().chain(piece.chars())),
        }
    }
    plain.into()
}

/// `line` without the time stamp that a logger has put before it. One that a separator follows is a column, and stays.
pub fn without_time_stamp(line: &str) -> &str {
    if let Some(after_bracket) = after_stamp_in_brackets(line) {
        return without_arrow(after_bracket);
    }
    let Some(after_stamp) = after_stamp(line) else { return line };
    let from_next = after_stamp.trim_start_matches(' ');
    let has_arrow = ARROWS.iter().any(|arrow| from_next.starts_with(arrow));
    let has_space = from_next.len() < after_stamp.len();
    let is_column = from_next.is_empty() || from_next.starts_with(SEPARATORS);
    if has_arrow || has_space && !is_column { without_arrow(from_next) } else { line }
}

/// `header` without the names of the time stamps that have been taken off the rows below it.
pub fn without_stamp_heading(header: &str) -> &str {
    let mut rest = header.trim_start();
    while let Some((name, after)) = rest.split_once([' ', '\t'])
        && matches!(name.trim_matches('"').to_lowercase().as_str(), "date" | "time" | "timestamp" | "datetime" | "zeit")
    {
        rest = after.trim_start();
    }
    rest
}

/// Whether the whole of `cell` is a time of day, with or without its date.
pub fn is_time_stamp(cell: &str) -> bool {
    let is_decimal_comma = |rest: &str| rest.strip_prefix(',').is_some_and(|rest| after_digits(rest).is_empty());
    after_stamp(cell).is_some_and(|rest| rest.is_empty() || is_decimal_comma(rest))
}

fn without_arrow(text: &str) -> &str {
    let text = text.trim_start_matches(' ');
    ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow)).unwrap_or(text).trim_start()
}

/// As in `[2026-01-05 10:15:07.123] 512` and `[  12.345] 512`.
fn after_stamp_in_brackets(line: &str) -> Option<&str> {
    let (stamp, rest) = line.strip_prefix('[')?.split_once(']')?;
    let is_time = stamp.trim().parse::<f64>().is_ok() || after_stamp(stamp).is_some();
    (is_time && stamp.len() <= MAX_STAMP_LEN).then_some(rest)
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|character: char| character.is_ascii_digit())
}

/// What follows a time of day that `text` begins with, or that only a date stands before.
fn after_stamp(text: &str) -> Option<&str> {
    let colon = memchr::memchr(b':', &text.as_bytes()[..text.len().min(MAX_STAMP_LEN)])?;
    let date = text[..colon].strip_suffix(|character: char| character.is_ascii_digit())?;
    let date = date.trim_end_matches(|character: char| character.is_ascii_digit()).trim();
    let is_numeric_date = date.matches(['-', '/', '.']).count() >= 2 && !date.contains(' ');
    let is_date = date.is_empty() || is_numeric_date || MONTHS_AND_DAYS.iter().any(|name| date.contains(name));
    if !is_date || date.contains(SEPARATORS) {
        return None;
    }
    let after_field = |text: &'_ str, marks: &[char]| {
        let digits = text.strip_prefix(marks)?;
        let len = digits.len() - after_digits(digits).len();
        (len > 0).then_some(1 + len)
    };
    let mut end = colon + after_field(&text[colon..], &[':'])?;
    end += after_field(&text[end..], &[':'])?;
    end += after_field(&text[end..], &['.', ':']).unwrap_or(0);
    // After a comma come either milliseconds, as Python's log has them, or the next column.
    if let Some(len) = after_field(&text[end..], &[','])
        && text[end + len..].strip_prefix(' ').is_some_and(|rest| rest.contains(|c: char| c.is_ascii_digit()))
    {
        end += len;
    }
    if let Some(len) = after_field(&text[end..], &['+', '-']) {
        end += len;
        end += after_field(&text[end..], &[':']).unwrap_or(0);
    }
    let rest = &text[end..];
    Some(["Z", " AM", " PM", " UTC", " GMT"].iter().find_map(|suffix| rest.strip_prefix(suffix)).unwrap_or(rest))
}
