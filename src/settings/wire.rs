//! The settings that describe a sampler's wire format.

use std::time::Duration;

use super::syntax::{Syntax, choice};
use crate::model::NumberWithUnit;
use crate::model::text::quoted;

choice!(ProtocolName { Native = "native", Text = "text", Binary = "binary" });

choice!(Radix { Decimal = "decimal", Hex = "hex" });

choice!(
    /// What one value of a sample is.
    Column { Signal = "signal", Reference = "reference", Position = "position", Sequence = "sequence", Scan = "scan", Skip = "skip" }
);

/// A length of time, such as `1.5s` or `10m`. A bare number is seconds.
pub fn parse_time(text: &str) -> Result<Duration, String> {
    // A comma is a decimal mark, unless it could mark thousands.
    let plain = text.trim().to_lowercase();
    let plain = if NumberWithUnit::parse(&plain).is_some() { plain.replace(',', ".") } else { plain };
    let time = match plain.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(&plain).ok(),
    };
    time.filter(|time| time.as_secs() < 1 << 31)
        .ok_or_else(|| format!("{} is not a length of time; write one such as 500ms, 30s, 10m or 2h", quoted(text)))
}

impl Syntax for Duration {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        parse_time(text)
    }

    fn show(time: &Self) -> Option<String> {
        Some(humantime::format_duration(*time).to_string())
    }
}

/// Bytes to send, written as text with escapes.
pub enum EscapedBytes {}

impl Syntax for EscapedBytes {
    type Value = Vec<u8>;

    fn parse(text: &str) -> Result<Vec<u8>, String> {
        let unknown = || format!("{} has an unknown escape; use \\n, \\r, \\t, \\\\ or \\xHH", quoted(text));
        let mut bytes = Vec::new();
        let mut rest = text;
        while let Some((plain, escape)) = rest.split_once('\\') {
            let byte = match escape.bytes().next() {
                Some(b'n') => Some(b'\n'),
                Some(b'r') => Some(b'\r'),
                Some(b't') => Some(b'\t'),
                Some(b'\\') => Some(b'\\'),
                Some(b'x') => escape.get(1..3).and_then(|hex| u8::from_str_radix(hex, 16).ok()),
                _ => None,
            };
            bytes.extend(plain.bytes());
            bytes.push(byte.ok_or_else(unknown)?);
            let escape_len = if escape.starts_with('x') { 3 } else { 1 };
            rest = &escape[escape_len..];
        }
        bytes.extend(rest.bytes());
        Ok(bytes)
    }

    fn show(bytes: &Vec<u8>) -> Option<String> {
        let escaped = bytes.escape_ascii().to_string();
        // Quotes need no escape here, and `parse` knows none for them.
        Some(escaped.replace("\\\"", "\"").replace("\\'", "'"))
    }
}

/// The columns of a sample, parted by commas.
pub enum Columns {}

impl Syntax for Columns {
    type Value = Vec<Column>;

    fn parse(text: &str) -> Result<Vec<Column>, String> {
        let columns = text.split(',').map(Column::parse).collect::<Result<Vec<_>, _>>()?;
        let count = |role: Column| columns.iter().filter(|column| **column == role).count();
        let is_repeated = |role: &Column| *role != Column::Skip && count(*role) > 1;
        if count(Column::Signal) != 1 || columns.len() > 64 || columns.iter().any(is_repeated) {
            return Err("name one signal column, each other role at most once, and at most 64 in all".into());
        }
        Ok(columns)
    }

    fn show(columns: &Vec<Column>) -> Option<String> {
        let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
        Some(names.join(","))
    }
}

/// How a number is stored in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SampleType {
    /// `u`, `i` or `f`.
    pub kind: char,
    pub bytes: usize,
    pub big_endian: bool,
}

impl SampleType {
    /// Such as `u8` or `i24le`.
    fn name(self) -> String {
        let byte_order = match self {
            Self { bytes: 1, .. } => "",
            Self { big_endian: true, .. } => "be",
            Self { big_endian: false, .. } => "le",
        };
        format!("{}{}{byte_order}", self.kind, 8 * self.bytes)
    }

    fn named(text: &str) -> Result<Self, String> {
        let sizes =
            [('u', 1), ('i', 1), ('u', 2), ('i', 2), ('u', 3), ('i', 3), ('u', 4), ('i', 4), ('f', 4), ('f', 8)];
        for (kind, bytes) in sizes {
            for big_endian in [false, true] {
                let candidate = Self { kind, bytes, big_endian };
                if candidate.name().eq_ignore_ascii_case(text.trim()) {
                    return Ok(candidate);
                }
            }
        }
        Err(format!(
            "{} is not a number type; write u8, i8, or one such as u16be, i24le or f32le, with its byte order",
            quoted(text)
        ))
    }
}

/// Number types, parted by commas.
pub enum SampleTypes {}

impl Syntax for SampleTypes {
    type Value = Vec<SampleType>;

    fn parse(text: &str) -> Result<Vec<SampleType>, String> {
        text.split(',').map(SampleType::named).collect()
    }

    fn show(types: &Vec<SampleType>) -> Option<String> {
        let names: Vec<String> = types.iter().map(|sample_type| sample_type.name()).collect();
        Some(names.join(","))
    }
}
