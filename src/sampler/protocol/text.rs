//! A rig that prints a line of numbers for each sample.

use super::rig::{Decoder, Sink};
use crate::model::text::{counted, quoted};
use crate::settings::{Radix, Settings};

const MAX_LINE: usize = 4096;

#[derive(Debug, Clone)]
pub struct Text {
    columns: usize,
    hex: bool,
    markers: [Option<String>; 2],
    line: Vec<u8>,
    /// Whether the start of this line was missed, and whether it has had a NUL since its start.
    half: bool,
    holed: bool,
    /// The labels that samples have.
    labels: String,
    /// A line with other labels: a sample if the next has them too, and else a banner such as `baud: 9600`.
    doubtful: Option<(String, Vec<f64>)>,
}

fn number(text: &str, hex: bool) -> Option<f64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, text), |digits| (-1.0, digits));
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")).or(hex.then_some(digits)) {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(|whole| sign * whole as f64),
        None => text.parse().ok(),
    }
}

impl Text {
    pub fn new(settings: &Settings) -> Self {
        let markers =
            [&settings.scan_start, &settings.scan_end].map(|marker| marker.as_ref().map(|marker| marker.trim().into()));
        let (columns, hex) = (settings.columns.len(), settings.radix == Radix::Hex);
        Self {
            columns,
            hex,
            markers,
            line: Vec::new(),
            half: false,
            holed: false,
            labels: String::new(),
            doubtful: None,
        }
    }

    /// The labels, run together, and the numbers.
    fn parse(&self, line: &str) -> Option<(String, Vec<f64>)> {
        let (mut labels, mut numbers) = (String::new(), Vec::with_capacity(self.columns));
        for word in line.split([' ', '\t', ',', ';']) {
            let (label, value) = word.rsplit_once([':', '=']).unwrap_or(("", word));
            labels += label;
            if !value.is_empty() {
                numbers.push(number(value, self.hex)?);
            }
        }
        (numbers.len() == self.columns).then_some((labels, numbers))
    }

    fn take(&mut self, line: &str, sink: &mut Sink) {
        let is_marker = |marker: &Option<String>| {
            marker
                .as_deref()
                .and_then(|marker| line.strip_prefix(marker))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', ':', ',', '=']))
        };
        let (half, holed) = (std::mem::take(&mut self.half), std::mem::take(&mut self.holed));
        let (marker, parsed) = (self.markers.each_ref().map(is_marker), self.parse(line).filter(|_| !holed));
        match self.doubtful.take_if(|_| !line.is_empty()) {
            Some((labels, numbers)) if parsed.as_ref().is_some_and(|next| next.0 == labels) => {
                self.labels = labels;
                sink.sample(numbers.into_iter());
            }
            Some((labels, _)) => {
                // Among labelled samples it is one whose label was damaged.
                (!self.labels.is_empty()).then(|| sink.scans.garbled("a line with other labels", sink.items));
                sink.skip(format!("a line labelled {}", quoted(&labels)));
            }
            None => {}
        }
        match parsed {
            _ if line.is_empty() => {}
            _ if marker != [false; 2] => {
                [1, 0].into_iter().filter(|which| marker[*which]).for_each(|which| sink.marker(which == 0))
            }
            _ if half => sink.skip(format!("half a line, {}", quoted(line))),
            _ if line.starts_with(['#', '%']) || line.starts_with("//") => {
                sink.skip(format!("a comment, {}", quoted(line)))
            }
            Some((labels, numbers)) if labels == self.labels => sink.sample(numbers.into_iter()),
            Some(other) => self.doubtful = Some(other),
            None => {
                let (letters, what) =
                    (line.bytes().filter(u8::is_ascii_alphabetic).count(), format!("the line {}", quoted(line)));
                if self.labels.is_empty() && !self.hex && letters >= 4 && 2 * letters > line.len() {
                    sink.scans.words(sink.items);
                } else {
                    sink.scans.garbled(&what, sink.items);
                }
                sink.skip(format!("{what}, which is not {}", counted(self.columns, "number")));
            }
        }
    }
}

impl Decoder for Text {
    fn decode(&mut self, bytes: &[u8], joined: bool, sink: &mut Sink) {
        self.half |= joined;
        for (index, byte) in bytes.iter().enumerate() {
            match byte {
                0 => {
                    // Within a number, a NUL may be what became of a digit.
                    self.holed |= !self.line.is_empty() && bytes.get(index + 1).is_none_or(u8::is_ascii_graphic);
                    (index == 0 || bytes[index - 1] != 0).then(|| sink.skip("NUL bytes".into()));
                }
                b'\n' | b'\r' => {
                    let mut line = std::mem::take(&mut self.line);
                    self.take(String::from_utf8_lossy(&line).trim(), sink);
                    line.clear();
                    self.line = line;
                }
                _ if self.line.len() < MAX_LINE => self.line.push(*byte),
                _ => self.holed = true,
            }
        }
    }
}
