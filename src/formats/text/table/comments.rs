//! Telling a comment from a row.

use super::log_line::without_time_stamp;

const COMMENT_MARKS: [&str; 5] = ["#", "%", "//", "!", "$$"];
/// How a spreadsheet's marks for a bad cell begin, in English and in German. These are not comments.
const SPREADSHEET_ERRORS: [&str; 8] = ["#N/A", "#DIV", "#VALUE", "#NUM", "#REF", "#NAME", "#NV", "#WERT"];

/// One line of a text, parted into what may be a row and what is a comment.
pub struct LineParts<'a> {
    /// Empty if the whole line is a comment.
    pub content: &'a str,
    /// Without its mark.
    pub comment: Option<&'a str>,
    /// Whether a logger's time stamp was taken off it.
    pub had_time_stamp: bool,
}

impl<'a> LineParts<'a> {
    pub fn of(whole_line: &'a str) -> Self {
        let line = without_time_stamp(whole_line);
        let had_time_stamp = line.len() < whole_line.len();
        if let Some(comment) = comment_text(line) {
            return Self { content: "", comment: Some(comment), had_time_stamp };
        }
        let content = without_end_comment(line);
        Self { content, comment: line[content.len()..].strip_prefix('#'), had_time_stamp }
    }
}

/// What follows the mark, if the whole of `line` is a comment.
fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    if line.starts_with(|first: char| first.is_ascii_digit() || first == '-')
        || SPREADSHEET_ERRORS.iter().any(|mark| line.starts_with(mark))
    {
        return None;
    }
    COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark)).or_else(|| semicolon_comment_text(line))
}

/// A semicolon may as well follow an empty first cell, so it begins a comment only before a space or words, and not in a
/// line of cells that further semicolons part.
fn semicolon_comment_text(line: &str) -> Option<&str> {
    let text = line.strip_prefix(';')?;
    let is_foreign_to_numbers = |character: char| character.is_alphabetic() && !matches!(character, 'e' | 'E');
    let has_words = text.contains(is_foreign_to_numbers);
    let is_comment =
        if text.contains(';') { text.starts_with(' ') && has_words } else { text.starts_with(' ') || has_words };
    is_comment.then_some(text)
}

/// `line` without a comment at its end, which begins with `#` after white space.
fn without_end_comment(line: &str) -> &str {
    let Some(mark_index) = memchr::memchr(b'#', line.as_bytes()) else { return line };
    let (before, from_mark) = line.split_at(mark_index);
    if before.ends_with([' ', '\t']) && comment_text(from_mark).is_some() { before } else { line }
}
