//! The values of the settings that describe a sampler's wire format.

use std::time::Duration;

use super::value::{Value, choice, value};
use crate::model::text::quoted;

choice!(ProtocolName { Native = "native", Text = "text", Binary = "binary" });

choice!(Radix { Decimal = "decimal", Hex = "hex" });

choice!(
    /// What one value of a sample is.
    Column { Signal = "signal", Reference = "reference", Position = "position", Sequence = "sequence", Scan = "scan", Skip = "skip" }
);

/// A length of time, such as `1.5s` or `10m`. A bare number is seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Time(pub Duration);

pub fn parse_time(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time = seconds.or(humantime::parse_duration(text.trim()).ok()).filter(|time| time.as_secs() < 1 << 31);
    time.ok_or_else(|| format!("{} is not a length of time; write one such as 500ms, 30s, 10m or 2h", quoted(text)))
}

value!(Time, |text| parse_time(text).map(Self), |it| humantime::format_duration(it.0).to_string());

/// Bytes to send.
#[derive(Debug, Clone, PartialEq)]
pub struct Message(pub Vec<u8>);

fn parse_message(text: &str) -> Result<Message, String> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (byte, len) = match escape.bytes().next() {
            Some(b'n') => (Some(b'\n'), 1),
            Some(b'r') => (Some(b'\r'), 1),
            Some(b't') => (Some(b'\t'), 1),
            Some(b'\\') => (Some(b'\\'), 1),
            Some(b'x') => (escape.get(1..3).and_then(|hex| u8::from_str_radix(hex, 16).ok()), 3),
            _ => (None, 0),
        };
        bytes.extend(plain.bytes().chain([
            byte.ok_or_else(|| format!("{} has an unknown escape; use \\n, \\r, \\t, \\\\ or \\xHH", quoted(text)))?,
        ]));
        rest = &escape[len..];
    }
    bytes.extend(rest.bytes());
    Ok(Message(bytes))
}

value!(Message, |text| parse_message(text), |it| it
    .0
    .escape_ascii()
    .to_string()
    .replace("\\\"", "\"")
    .replace("\\'", "'"));

#[derive(Debug, Clone, PartialEq)]
pub struct Columns(pub Vec<Column>);

fn parse_columns(text: &str) -> Result<Columns, String> {
    let columns = text.split(',').map(Column::parse).collect::<Result<Vec<_>, _>>()?;
    let count = |role: Column| columns.iter().filter(|column| **column == role).count();
    if count(Column::Signal) != 1
        || columns.len() > 64
        || columns.iter().any(|role| *role != Column::Skip && count(*role) > 1)
    {
        return Err("name one signal column, each other role at most once, and at most 64 in all".into());
    }
    Ok(Columns(columns))
}

value!(Columns, |text| parse_columns(text), |it| it.0.iter().map(|column| column.name()).collect::<Vec<_>>().join(","));

/// How a number is stored in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SampleType {
    /// `u`, `i` or `f`.
    pub kind: char,
    pub bytes: usize,
    pub big_endian: bool,
}

impl SampleType {
    fn name(self) -> String {
        let order = if self.bytes == 1 { "" } else { ["le", "be"][usize::from(self.big_endian)] };
        format!("{}{}{order}", self.kind, 8 * self.bytes)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct SampleTypes(pub Vec<SampleType>);

fn parse_type(text: &str) -> Result<SampleType, String> {
    let sizes = [('u', 1), ('i', 1), ('u', 2), ('i', 2), ('u', 3), ('i', 3), ('u', 4), ('i', 4), ('f', 4), ('f', 8)];
    let mut all = sizes
        .into_iter()
        .flat_map(|(kind, bytes)| [false, true].map(|big_endian| SampleType { kind, bytes, big_endian }));
    all.find(|each| each.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
        format!(
            "{} is not a number type; write u8, i8, or one such as u16be, i24le or f32le, with its byte order",
            quoted(text)
        )
    })
}

value!(SampleTypes, |text| text.split(',').map(parse_type).collect::<Result<_, _>>().map(Self), |it| it
    .0
    .iter()
    .map(|each| each.name())
    .collect::<Vec<_>>()
    .join(","));
