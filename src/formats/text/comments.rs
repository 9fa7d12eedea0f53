//! Telling a comment from a row.

const COMMENT_MARKS: [&str; 5] = ["#", "%", "//", "!", "$$"];
/// How a spreadsheet's marks for a bad cell begin, in English and in German. These are not comments.
const SPREADSHEET_ERRORS: [&str; 8] = ["#N/A", "#DIV", "#VALUE", "#NUM", "#REF", "#NAME", "#NV", "#WERT"];

/// What follows the mark, if the whole of `line` is a comment.
pub fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    if SPREADSHEET_ERRORS.iter().any(|mark| line.starts_with(mark)) {
        return None;
    }
    COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark)).or_else(|| semicolon_comment_text(line))
}

/// A semicolon may as well follow an empty first cell, so it begins a comment only before a space or words.
fn semicolon_comment_text(line: &str) -> Option<&str> {
    let text = line.strip_prefix(';')?;
    let is_foreign_to_numbers = |character: char| character.is_alphabetic() && !matches!(character, 'e' | 'E');
    (text.starts_with(' ') || text.contains(is_foreign_to_numbers)).then_some(text)
}

/// `line` without a comment at its end, which begins with `#` after white space.
pub fn without_end_comment(line: &str) -> &str {
    let Some(mark_index) = memchr::memchr(b'#', line.as_bytes()) else { return line };
    let (before, from_mark) = line.split_at(mark_index);
    if before.ends_with([' ', '\t']) && comment_text(from_mark).is_some() { before } else { line }
}
