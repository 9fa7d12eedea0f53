//! How the link is doing, and the likely cause when nothing comes of it.

use std::collections::VecDeque;

use super::protocol::{Counts, Item};
use crate::model::text::{counted, printable, quoted, rounded};
use crate::settings::{ProtocolName, Settings};

const RAW_KEPT: usize = 1536;
const DECODED_KEPT: usize = 96;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum LinkState {
    #[default]
    Connecting,
    Live,
    /// It answers, but sends no samples.
    Idle,
    Silent,
    /// Bytes arrive, and mean nothing.
    Garbled,
    Unplugged,
}

impl LinkState {
    pub fn name(self) -> &'static str {
        ["connecting", "live", "idle", "silent", "garbled", "unplugged"][self as usize]
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Status {
    pub port: String,
    pub state: LinkState,
    /// What to try, while the state is a bad one.
    pub advice: Option<String>,
    pub bytes: u64,
    pub samples: u64,
    pub complete: u64,
    pub damaged: u64,
    /// Scans a second, lately.
    pub rate: f64,
    pub counts: Counts,
    /// Scans in the sampler's own memory.
    pub stored: u32,
    /// The last bytes, and what was last decoded.
    pub raw: VecDeque<u8>,
    pub decoded: VecDeque<String>,
}

/// One line on an item.
pub fn describe(item: &Item) -> String {
    printable(&match item {
        Item::Identity(identity) => format!("identity: {}", identity.instrument.name),
        Item::Samples { offset, channels, values } => {
            let first: Vec<String> = values.iter().take(6).map(|value| rounded(*value, 7)).collect();
            let more = if values.len() > 6 { " …" } else { "" };
            format!("{} from {offset}: {}{more}", counted(values.len() / channels.count(), "sample"), first.join(" "))
        }
        Item::End { points, fault: None, .. } => {
            format!("end of scan, {}", counted(*points, "sample"))
        }
        Item::End { fault: Some(why), .. } => format!("end of scan, damaged: {why}"),
        Item::Fault(text) => format!("fault: {text}"),
        Item::Skipped(text) => format!("skipped {text}"),
    })
}

/// Up to `width` bytes in hex, and as text.
pub fn hex_row(bytes: &[u8], width: usize) -> String {
    let hex: String = bytes.iter().map(|byte| format!("{byte:02x} ")).collect();
    let text: String = bytes
        .iter()
        .map(|byte| if byte.is_ascii_graphic() || *byte == b' ' { char::from(*byte) } else { '.' })
        .collect();
    format!("{hex:<0$} {text:<width$}", 3 * width)
}

impl Status {
    pub(super) fn note(&mut self, bytes: &[u8], items: &[Item]) {
        self.bytes += bytes.len() as u64;
        self.raw.extend(&bytes[bytes.len().saturating_sub(RAW_KEPT)..]);
        self.raw.drain(..self.raw.len().saturating_sub(RAW_KEPT));
        self.decoded.extend(items[items.len().saturating_sub(DECODED_KEPT)..].iter().map(describe));
        self.decoded.drain(..self.decoded.len().saturating_sub(DECODED_KEPT));
    }

    /// What arrived and the likely cause, for a state that needs the user.
    pub(super) fn diagnose(&self, settings: &Settings) -> Option<String> {
        let (baud, native) = (settings.baud, settings.protocol == ProtocolName::Native);
        Some(match self.state {
            LinkState::Connecting | LinkState::Live => return None,
            LinkState::Unplugged => "the port has gone away; plug the sampler in again, and the run goes on".into(),
            LinkState::Idle if native => "the sampler answers but sends no scans; check that the mirror moves".into(),
            LinkState::Idle => "values arrive, but no scan starts; check scan-start against `centerburst dump`".into(),
            LinkState::Silent if self.samples > 0 => "the sampler has gone silent; check its power and cable".into(),
            LinkState::Silent => format!(
                "nothing arrives at {baud} baud; check the sampler's power, the port and the baud rate, and whether it needs DTR or a start command"
            ),
            LinkState::Garbled => {
                let raw: Vec<u8> = self.raw.iter().copied().collect();
                let is_text = 10
                    * raw.iter().filter(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()).count()
                    >= 9 * raw.len();
                let text = String::from_utf8_lossy(&raw);
                let line =
                    quoted(text.rsplit(['\n', '\r']).filter(|line| !line.is_empty()).take(2).last().unwrap_or(""));
                let hex: Vec<String> = raw.iter().rev().take(8).rev().map(|byte| format!("{byte:02x}")).collect();
                let arrived = counted(self.bytes, "byte");
                match (is_text, settings.protocol) {
                    (true, ProtocolName::Text) => {
                        format!("{arrived} of text arrived, such as {line}, and no sample; check columns and radix")
                    }
                    (true, _) => format!(
                        "{arrived} of text arrived, such as {line}; set --protocol text, or start from `centerburst config arduino-text`"
                    ),
                    (false, _) => format!(
                        "{arrived} arrived, such as {}, and none decodes as {}; check the baud rate, now {baud}, and the protocol",
                        hex.join(" "),
                        settings.protocol.name()
                    ),
                }
            }
        })
    }
}
