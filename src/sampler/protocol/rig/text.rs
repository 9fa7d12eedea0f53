//! A rig that prints a line of numbers for each sample, such as `512,1023` or `ref:512 sig:1023`.

use super::decoder::{Decoder, DecoderOutput, Marker};
use crate::model::text::{counted, quoted};
use crate::settings::{Radix, Settings};

/// A longer line is no sample, and is cut off so that a stream without line ends cannot fill the memory.
const MAX_LINE_BYTES: usize = 4096;
/// A line with fewer letters may be a damaged number, and is not taken for words.
const MIN_LETTERS_IN_WORDS: usize = 4;

const COLUMN_SEPARATORS: [char; 4] = [' ', '\t', ',', ';'];
const LABEL_SEPARATORS: [char; 2] = [':', '='];
/// What may follow a marker in its line, as in `BEGIN 2`.
const MARKER_SEPARATORS: [char; 5] = [' ', '\t', ':', ',', '='];

/// A line that has a number for every column.
#[derive(Debug, Clone)]
struct NumberLine {
    /// The labels of the numbers, run together; empty if they have none.
    labels: String,
    numbers: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct TextDecoder {
    column_count: usize,
    radix: Radix,
    start_marker: Option<String>,
    end_marker: Option<String>,
    /// The line so far.
    line: Vec<u8>,
    /// Whether this line began before the port was opened.
    missed_line_start: bool,
    /// Whether this line may lack characters, because it had a NUL in it or was too long.
    is_line_damaged: bool,
    /// The labels that samples have, run together.
    sample_labels: String,
    /// A line with other labels: a sample if the next has them too, and else a banner such as `baud: 9600`.
    doubtful_line: Option<NumberLine>,
}

impl TextDecoder {
    pub fn new(settings: &Settings) -> Self {
        let trimmed = |marker: &String| marker.trim().to_string();
        Self {
            column_count: settings.columns.len(),
            radix: settings.radix,
            start_marker: settings.scan_start.as_ref().map(trimmed),
            end_marker: settings.scan_end.as_ref().map(trimmed),
            line: Vec::new(),
            missed_line_start: false,
            is_line_damaged: false,
            sample_labels: String::new(),
            doubtful_line: None,
        }
    }

    fn end_line(&mut self, output: &mut DecoderOutput) {
        // The buffer is moved out and back, to keep its allocation.
        let mut line = std::mem::take(&mut self.line);
        self.interpret(String::from_utf8_lossy(&line).trim(), output);
        line.clear();
        self.line = line;
        self.missed_line_start = false;
        self.is_line_damaged = false;
    }

    fn interpret(&mut self, line: &str, output: &mut DecoderOutput) {
        if line.is_empty() {
            return;
        }
        let parsed = if self.is_line_damaged { None } else { self.parse(line) };
        self.settle_doubtful_line(parsed.as_ref(), output);

        let ends_scan = is_marker(line, self.end_marker.as_deref());
        let starts_scan = is_marker(line, self.start_marker.as_deref());
        if ends_scan || starts_scan {
            // One line may be both, and then the end comes first.
            if ends_scan {
                output.marker(Marker::ScanEnd);
            }
            if starts_scan {
                output.marker(Marker::ScanStart);
            }
        } else if self.missed_line_start {
            output.skipped(format!("half a line, {}", quoted(line)));
        } else if is_comment(line) {
            output.skipped(format!("a comment, {}", quoted(line)));
        } else {
            match parsed {
                Some(parsed) if parsed.labels == self.sample_labels => output.sample(parsed.numbers.into_iter()),
                Some(parsed) => self.doubtful_line = Some(parsed),
                None => self.report_unreadable(line, output),
            }
        }
    }

    /// None unless the line has just one number for each column.
    fn parse(&self, line: &str) -> Option<NumberLine> {
        let mut labels = String::new();
        let mut numbers = Vec::with_capacity(self.column_count);
        for word in line.split(COLUMN_SEPARATORS) {
            let (label, value) = word.rsplit_once(LABEL_SEPARATORS).unwrap_or(("", word));
            labels += label;
            if !value.is_empty() {
                numbers.push(parse_number(value, self.radix)?);
            }
        }
        (numbers.len() == self.column_count).then_some(NumberLine { labels, numbers })
    }

    /// Decides by the line after it whether the doubtful line was a sample.
    fn settle_doubtful_line(&mut self, next_line: Option<&NumberLine>, output: &mut DecoderOutput) {
        let Some(doubtful) = self.doubtful_line.take() else { return };
        if next_line.is_some_and(|next| next.labels == doubtful.labels) {
            self.sample_labels = doubtful.labels;
            output.sample(doubtful.numbers.into_iter());
            return;
        }
        // Among labelled samples it is one whose label was damaged.
        if !self.sample_labels.is_empty() {
            output.garbled("a line with other labels");
        }
        output.skipped(format!("a line labelled {}", quoted(&doubtful.labels)));
    }

    fn report_unreadable(&self, line: &str, output: &mut DecoderOutput) {
        let description = format!("the line {}", quoted(line));
        let samples_have_letters = !self.sample_labels.is_empty() || self.radix == Radix::Hex;
        if !samples_have_letters && is_mostly_letters(line) {
            output.words();
        } else {
            output.garbled(&description);
        }
        output.skipped(format!("{description}, which is not {}", counted(self.column_count, "number")));
    }

    /// Passes over the NUL at `bytes[index]`. A run of them is reported once.
    fn skip_nul(&mut self, bytes: &[u8], index: usize, output: &mut DecoderOutput) {
        // Within a number, a NUL may be what became of a digit.
        let may_precede_text = bytes.get(index + 1).is_none_or(u8::is_ascii_graphic);
        if !self.line.is_empty() && may_precede_text {
            self.is_line_damaged = true;
        }
        let is_first_of_run = index == 0 || bytes[index - 1] != b'\0';
        if is_first_of_run {
            output.skipped("NUL bytes".into());
        }
    }
}

impl Decoder for TextDecoder {
    fn decode(&mut self, bytes: &[u8], output: &mut DecoderOutput) {
        for (index, &byte) in bytes.iter().enumerate() {
            match byte {
                b'\0' => self.skip_nul(bytes, index, output),
                b'\n' | b'\r' => self.end_line(output),
                _ if self.line.len() < MAX_LINE_BYTES => self.line.push(byte),
                _ => self.is_line_damaged = true,
            }
        }
    }

    fn joined_mid_stream(&mut self) {
        self.missed_line_start = true;
    }
}

/// A number that begins with `0x` is hexadecimal whatever the radix.
fn parse_number(text: &str, radix: Radix) -> Option<f64> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let hex_digits = match unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")) {
        Some(digits) => digits,
        None if radix == Radix::Hex => unsigned,
        None => return text.parse().ok(),
    };
    let magnitude = u64::from_str_radix(hex_digits, 16).ok()?;
    Some(sign * magnitude as f64)
}

fn is_marker(line: &str, marker: Option<&str>) -> bool {
    let after_marker = marker.and_then(|marker| line.strip_prefix(marker));
    after_marker.is_some_and(|rest| rest.is_empty() || rest.starts_with(MARKER_SEPARATORS))
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("//")
}

fn is_mostly_letters(line: &str) -> bool {
    let letters = line.bytes().filter(u8::is_ascii_alphabetic).count();
    letters >= MIN_LETTERS_IN_WORDS && 2 * letters > line.len()
}
