//! Raw bytes and what they decoded to, as lines for someone who is setting up a rig.

use super::protocol::Item;
use crate::model::Channels;
use crate::model::text::{counted, printable, rounded};

/// So many values of so many digits fit in a line beside the bytes.
const VALUES_SHOWN: usize = 6;
const DIGITS_SHOWN: usize = 7;
/// Two hex digits and a space.
const COLUMNS_PER_BYTE: usize = 3;

/// One line on an item.
pub fn describe(item: &Item) -> String {
    let line = match item {
        Item::Identity(identity) => format!("identity: {}", identity.instrument.name),
        Item::Samples { offset, channels, values } => describe_samples(*offset, *channels, values),
        Item::ScanEnd { points, fault: None, .. } => format!("end of scan, {}", counted(*points, "sample")),
        Item::ScanEnd { fault: Some(reason), .. } => format!("end of scan, damaged: {reason}"),
        Item::Fault(text) => format!("fault: {text}"),
        Item::Skipped(text) => format!("skipped {text}"),
    };
    printable(&line)
}

fn describe_samples(offset: u32, channels: Channels, values: &[f64]) -> String {
    let samples = counted(values.len() / channels.count(), "sample");
    let shown: Vec<String> = values.iter().take(VALUES_SHOWN).map(|&value| rounded(value, DIGITS_SHOWN)).collect();
    let ellipsis = if values.len() > VALUES_SHOWN { " …" } else { "" };
    format!("{samples} from {offset}: {}{ellipsis}", shown.join(" "))
}

/// Up to `width` bytes in hex, and as text. A shorter row is padded to the same length.
pub fn hex_row(bytes: &[u8], width: usize) -> String {
    let as_character = |&byte: &u8| if byte.is_ascii_graphic() || byte == b' ' { char::from(byte) } else { '.' };
    let hex: String = bytes.iter().map(|byte| format!("{byte:02x} ")).collect();
    let text: String = bytes.iter().map(as_character).collect();
    let hex_width = COLUMNS_PER_BYTE * width;
    format!("{hex:<hex_width$} {text:<width$}")
}
