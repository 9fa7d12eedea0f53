//! Text and numbers on their way to a person.

use std::time::Duration;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Replaces whatever a terminal would obey rather than show.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let shown = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() || reorders(c) || matches!(c, '\u{fffe}' | '\u{ffff}') => '?',
        c => c,
    };
    text.chars().map(shown).collect()
}

/// The start of `text` in quotes, short enough for a message.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    let cut = if start.len() < text.len() { "…" } else { "" };
    format!("\"{}{cut}\"", printable(&start))
}

/// As much of the end of `text` as fits in `width` columns.
pub fn ending(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    // One column goes to the ellipsis.
    let mut used = 1;
    let mut start = text.len();
    for (index, character) in text.char_indices().rev() {
        used += character.width().unwrap_or(1);
        if used > width.max(1) {
            break;
        }
        start = index;
    }
    format!("…{}", &text[start..])
}

/// `text` in lines of at most `width` columns, unless a word is longer.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.width() + 1 + word.width() <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// `value` to so many significant digits, without trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    exact(round_to(value, digits))
}

/// The number nearest to `value` that has so many significant digits.
pub fn round_to(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// "400 to 4000 cm⁻¹".
pub fn axis_range(low: f64, high: f64, unit: &str) -> String {
    format!("{} to {} {unit}", rounded(low, 6), rounded(high, 6))
}

/// "1 scan", "2 scans".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A length of time to the second, or to the millisecond if it is under ten, such as `1h 5m 3s`.
pub fn time_span(time: Duration) -> String {
    let millis = time.as_millis() as u64;
    let shown = if millis < 10_000 { millis } else { millis / 1000 * 1000 };
    humantime::format_duration(Duration::from_millis(shown)).to_string()
}

/// The time that is left, in whole seconds, such as `9m 59s`.
pub fn countdown(time: Duration) -> String {
    time_span(Duration::from_secs(time.as_secs_f64().ceil() as u64))
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// The number, from 1, of the line that the byte at `offset` is in.
pub fn line_number_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
}

/// A size in bytes, in decimal units.
pub fn byte_size(bytes: u64) -> String {
    match bytes as f64 {
        size if size < 1e6 => format!("{:.0} kB", size / 1e3),
        size if size < 1e9 => format!("{:.1} MB", size / 1e6),
        size => format!("{:.2} GB", size / 1e9),
    }
}

/// The one choice that `typed` is a slip or most of. A word that only looks alike, such as `rectangular` for
/// `triangular`, gives none, and nor does one of so few letters that any other is a slip away.
pub fn nearest<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const MIN_LETTERS: usize = 3;
    /// From this length on, a word may have two slips.
    const LONG_WORD: usize = 12;

    let key_of = |word: &str| -> String {
        word.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect()
    };
    let digits_of = |key: &str| key.replace(|character: char| !character.is_numeric(), "");
    let typed = key_of(typed);
    let max_slips = match typed.chars().count() {
        ..MIN_LETTERS => return None,
        MIN_LETTERS => 0,
        LONG_WORD.. => 2,
        _ => 1,
    };
    let distance = |choice: &str| {
        let key = key_of(choice);
        let slips = strsim::damerau_levenshtein(&typed, &key);
        let is_slip = slips <= max_slips && digits_of(&typed) == digits_of(&key);
        let is_most_of_it = key.starts_with(&typed) && 2 * typed.len() >= key.len();
        if is_slip { Some(slips) } else { is_most_of_it.then_some(max_slips + 1) }
    };
    let mut near: Vec<(usize, &str)> =
        choices.into_iter().filter_map(|choice| Some((distance(choice)?, choice))).collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(least, _), (next, _), ..] if least == next => None,
        _ => near.first().map(|(_, choice)| *choice),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_lose_their_control_characters() {
        assert_eq!(printable("a\x1b[2J\u{9b}b\u{202e}\nµ"), "a?[2J?b? µ");
    }

    #[test]
    fn exact_text_reads_back_to_the_same_bits() {
        for value in [0.1 + 0.2, -1e-300, 6.02e23, 4000.0, 5e-324] {
            assert_eq!(exact(value).parse(), Ok(value));
        }
    }
}
