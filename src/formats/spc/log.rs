//! The log at the end of an SPC file of the new layout: lines of `name=value`.

use crate::formats::bytes::Bytes;

/// Where the file's header has the log's offset, a u32 that is 0 if there is no log.
const LOG_OFFSET_AT: usize = 248;
/// Where the log has the offset of its text, a u32 that counts from the start of the log.
const TEXT_OFFSET_AT: usize = 8;
/// More than an instrument writes.
const MAX_ENTRIES: usize = 1000;

pub struct LogEntry {
    pub name: String,
    pub value: String,
}

/// Empty if the log is missing or damaged.
pub fn read_log(file: Bytes) -> Vec<LogEntry> {
    let text = log_text(file).unwrap_or_default();
    text.lines().filter_map(entry_in).take(MAX_ENTRIES).collect()
}

fn log_text(file: Bytes) -> Option<String> {
    let log_offset = file.size_at(LOG_OFFSET_AT).ok().filter(|offset| *offset > 0)?;
    let log = file.after(log_offset);
    let text_offset = log.size_at(TEXT_OFFSET_AT).ok()?;
    Some(log.after(text_offset).text())
}

fn entry_in(line: &str) -> Option<LogEntry> {
    let (name, value) = line.split_once('=')?;
    Some(LogEntry { name: name.trim().into(), value: value.trim().into() })
}
