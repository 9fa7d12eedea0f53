//! The likely cause when no samples come over a link, and what to try.

use super::status::{LinkState, LinkStatus};
use crate::model::text::{counted, quoted};
use crate::settings::{ProtocolName, Settings};

/// Bytes are taken for text if at least this percentage is printable, which allows for some noise.
const MIN_PRINTABLE_PERCENT: usize = 90;
/// How many of the last bytes are shown as an example of those that are not text.
const EXAMPLE_BYTES: usize = 8;

/// What arrived and the likely cause, if `state` needs the user. `status` tells what has arrived.
pub fn advice_for(state: LinkState, status: &LinkStatus, settings: &Settings) -> Option<String> {
    let is_native = settings.protocol == ProtocolName::Native;
    Some(match state {
        LinkState::Connecting | LinkState::Live | LinkState::Resting => return None,
        LinkState::Unplugged => {
            "the port has gone away; plug the sampler into the same socket, and the run goes on".into()
        }
        LinkState::Idle if is_native => "the sampler answers but sends no scans; check that the mirror moves".into(),
        LinkState::Idle => "values arrive, but no scan starts; check scan-start against `centerburst dump`".into(),
        LinkState::Silent if status.samples > 0 => "the sampler has gone silent; check its power and cable".into(),
        LinkState::Silent => format!(
            "nothing arrives at {} baud; check the sampler's power, the port and the baud rate, \
             and whether it needs DTR or a start command",
            settings.baud
        ),
        LinkState::Garbled => advice_on_garbled(status, settings),
    })
}

fn advice_on_garbled(status: &LinkStatus, settings: &Settings) -> String {
    let recent: Vec<u8> = status.recent_bytes.iter().copied().collect();
    let amount = counted(status.bytes, "byte");
    if !looks_like_text(&recent) {
        return format!(
            "{amount} arrived, such as {}, and none decodes as {}; check the baud rate, now {}, and the protocol",
            example_in_hex(&recent),
            settings.protocol.name(),
            settings.baud
        );
    }
    let line = example_line(&recent);
    if settings.protocol == ProtocolName::Text {
        format!("{amount} of text arrived, such as {line}, and no sample; check columns and radix")
    } else {
        format!(
            "{amount} of text arrived, such as {line}; \
             set --protocol text, or start from `centerburst config arduino-text`"
        )
    }
}

fn looks_like_text(bytes: &[u8]) -> bool {
    let printable = bytes.iter().filter(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()).count();
    100 * printable >= MIN_PRINTABLE_PERCENT * bytes.len()
}

/// The last line but one, in quotes, since the last may be unfinished.
fn example_line(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let mut newest_first = text.rsplit(['\n', '\r']).filter(|line| !line.is_empty());
    let last = newest_first.next().unwrap_or("");
    quoted(newest_first.next().unwrap_or(last))
}

fn example_in_hex(bytes: &[u8]) -> String {
    let example = &bytes[bytes.len().saturating_sub(EXAMPLE_BYTES)..];
    let in_hex: Vec<String> = example.iter().map(|byte| format!("{byte:02x}")).collect();
    in_hex.join(" ")
}
