//! Text in whatever encoding it was saved in.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of `bytes`, or `None` if they are not text. Numbers read alike in every Windows code
/// page, so all are taken as the western one.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let start = &bytes[..bytes.len().min(2048)];
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match [zeros(0), zeros(1)] {
        [even, odd] if odd > start.len() / 4 + 8 * even => (UTF_16LE, 0),
        [even, odd] if even > start.len() / 4 + 8 * odd => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    let head = text.trim_end_matches(['\0', '\x1a']).chars().take(2048);
    let odd = head.filter(|c| c.is_ascii_control() && !c.is_whitespace() && *c != '\x1b').count();
    (odd <= start.len() / 50).then_some(text)
}

/// The lines of `text` with their numbers, however they end.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut rest = text.trim_end_matches(['\0', '\x1a']);
    let next = std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).or((!rest.is_empty()).then_some(rest.len()))?;
        let (line, after) = rest.split_at(end);
        rest = ["\r\r\n", "\r\n", "\n", "\r"].iter().find_map(|ending| after.strip_prefix(ending)).unwrap_or(after);
        Some(line.trim_start_matches('\u{feff}'))
    });
    (1..).zip(next)
}
