//! Text and numbers on their way to a person.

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

/// The choice that `typed` most likely meant, if any is close.
pub fn nearest<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(&typed, choice), choice));
    let (score, best) = scored.max_by(|(score, _), (other_score, _)| score.total_cmp(other_score))?;
    (score > 0.8).then_some(best)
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
