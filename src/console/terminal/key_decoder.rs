//! From the bytes that a terminal sends to keys, however a slow link cuts or joins them.
//!
//! crossterm's reader takes each read for whole keys. An arrow, `Esc [ D`, that arrives in two parts then becomes three
//! keys, and Esc that arrives together with the next key is lost.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::console::input::Input;

const ESCAPE: u8 = 0x1b;
const CONTROL_C: u8 = 0x03;
/// An Esc that nothing follows for so long is the key. Any other unfinished sequence waits for its end without limit.
const ESCAPE_WAIT: Duration = Duration::from_millis(150);
/// For so long after that, a read that begins like the rest of a sequence is still taken for it.
const LATE_REST_WAIT: Duration = Duration::from_secs(2);
/// No key's sequence has more parameters than this.
const MAX_PARAMETER_BYTES: usize = 32;
/// More of a paste is dropped, since no prompt takes it.
const MAX_PASTE_BYTES: usize = 1 << 13;
const PASTE_END: &[u8] = b"\x1b[201~";

#[derive(Default)]
enum Awaiting {
    #[default]
    Key,
    /// What follows an Esc, which came at this time.
    AfterEscape(Instant),
    /// The last byte of `Esc [`, after these parameters.
    SequenceEnd(Vec<u8>),
    /// The one byte after `Esc O`.
    ShortSequenceEnd,
    /// The one byte after `Esc [ [`, which is a function key of the Linux console.
    FunctionKey,
    /// The rest of a character that begins with these bytes.
    RestOfCharacter(Vec<u8>),
    /// The end of a paste, so many bytes of which have come after the text.
    PasteEnd { text: Vec<u8>, matched: usize },
}

#[derive(Default)]
pub struct KeyDecoder {
    awaiting: Awaiting,
    /// When the last thing that came was taken for the key Esc.
    lone_escape_at: Option<Instant>,
    inputs: Vec<Input>,
}

/// The key of a sequence such as `Esc [ 1 ; 5 D`. Shift and Control do not count.
fn key_of_sequence(parameters: &[u8], last: u8) -> Option<KeyCode> {
    let number = parameters.split(|byte| *byte == b';').next().unwrap_or_default();
    Some(match (last, number) {
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'H', _) | (b'~', b"1" | b"7") => KeyCode::Home,
        (b'F', _) | (b'~', b"4" | b"8") => KeyCode::End,
        (b'~', b"3") => KeyCode::Delete,
        (b'~', b"5") => KeyCode::PageUp,
        (b'~', b"6") => KeyCode::PageDown,
        _ => return None,
    })
}

/// Nobody types these two bytes so fast that they arrive together.
fn begins_like_rest_of_sequence(bytes: &[u8]) -> bool {
    matches!(bytes, [b'[' | b'O', b'A'..=b'D' | b'H' | b'F', ..] | [b'[', b'1'..=b'8', b'0'..=b'9' | b';' | b'~', ..])
}

impl KeyDecoder {
    /// When [`Self::feed`] must be called again, if need be with no bytes.
    pub fn deadline(&self) -> Option<Instant> {
        match self.awaiting {
            Awaiting::AfterEscape(since) => Some(since + ESCAPE_WAIT),
            _ => None,
        }
    }

    /// What has been typed, given the `bytes` of one read at the time `now`.
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<Input> {
        if self.deadline().is_some_and(|deadline| now >= deadline) {
            self.awaiting = Awaiting::Key;
            self.lone_escape_at = Some(now);
            self.press(KeyCode::Esc);
        }
        if !bytes.is_empty() {
            let follows_escape = self.lone_escape_at.take().is_some_and(|time| now < time + LATE_REST_WAIT);
            if follows_escape && begins_like_rest_of_sequence(bytes) {
                self.awaiting = Awaiting::AfterEscape(now);
            }
        }
        for &byte in bytes {
            self.awaiting = self.after(byte, now);
        }
        std::mem::take(&mut self.inputs)
    }

    fn press(&mut self, code: KeyCode) {
        self.inputs.push(Input::Key(code.into()));
    }

    /// Takes one byte, and gives what is awaited then.
    fn after(&mut self, byte: u8, now: Instant) -> Awaiting {
        match (std::mem::take(&mut self.awaiting), byte) {
            (Awaiting::AfterEscape(_), b'[') => Awaiting::SequenceEnd(Vec::new()),
            (Awaiting::AfterEscape(_), b'O') => Awaiting::ShortSequenceEnd,
            (Awaiting::AfterEscape(_), _) => {
                self.press(KeyCode::Esc);
                self.after_first_byte(byte, now)
            }
            (Awaiting::SequenceEnd(parameters), b' '..=b'~') => self.after_byte_of_sequence(parameters, byte),
            (Awaiting::ShortSequenceEnd, b' '..=b'~') => self.after_sequence(&[], byte),
            (Awaiting::FunctionKey, b' '..=b'~') => Awaiting::Key,
            (Awaiting::RestOfCharacter(start), 0x80..=0xbf) => self.after_byte_of_character(start, byte),
            // Ctrl-C gets out of a paste whose end was lost.
            (Awaiting::PasteEnd { text, matched }, _) if byte != CONTROL_C => self.after_pasted(text, matched, byte),
            _ => self.after_first_byte(byte, now),
        }
    }

    fn after_first_byte(&mut self, byte: u8, now: Instant) -> Awaiting {
        match byte {
            ESCAPE => return Awaiting::AfterEscape(now),
            b'\r' => self.press(KeyCode::Enter),
            b'\t' => self.press(KeyCode::Tab),
            0x7f => self.press(KeyCode::Backspace),
            0x01..=0x1a => {
                let letter = KeyCode::Char(char::from(b'a' + byte - 1));
                self.inputs.push(Input::Key(KeyEvent::new(letter, KeyModifiers::CONTROL)));
            }
            0x00 | 0x1c..=0x1f => {}
            _ => return self.after_byte_of_character(Vec::new(), byte),
        }
        Awaiting::Key
    }

    fn after_byte_of_character(&mut self, mut bytes: Vec<u8>, byte: u8) -> Awaiting {
        bytes.push(byte);
        match std::str::from_utf8(&bytes) {
            Ok(text) => text.chars().for_each(|character| self.press(KeyCode::Char(character))),
            Err(error) if error.error_len().is_none() => return Awaiting::RestOfCharacter(bytes),
            Err(_) => {}
        }
        Awaiting::Key
    }

    fn after_byte_of_sequence(&mut self, mut parameters: Vec<u8>, byte: u8) -> Awaiting {
        match byte {
            b'[' if parameters.is_empty() => Awaiting::FunctionKey,
            // rxvt ends a key with Shift so.
            b'$' | b'@'..=b'~' => self.after_sequence(&parameters, byte),
            _ => {
                parameters.push(byte);
                parameters.truncate(MAX_PARAMETER_BYTES);
                Awaiting::SequenceEnd(parameters)
            }
        }
    }

    fn after_sequence(&mut self, parameters: &[u8], last: u8) -> Awaiting {
        if parameters == b"200" && last == b'~' {
            return Awaiting::PasteEnd { text: Vec::new(), matched: 0 };
        }
        if let Some(code) = key_of_sequence(parameters, last) {
            self.press(code);
        }
        Awaiting::Key
    }

    fn after_pasted(&mut self, mut text: Vec<u8>, matched: usize, byte: u8) -> Awaiting {
        if byte == PASTE_END[matched] {
            if matched + 1 < PASTE_END.len() {
                return Awaiting::PasteEnd { text, matched: matched + 1 };
            }
            self.inputs.push(Input::Paste(String::from_utf8_lossy(&text).into()));
            return Awaiting::Key;
        }
        text.extend(&PASTE_END[..matched]);
        text.extend((byte != ESCAPE).then_some(byte));
        text.truncate(MAX_PASTE_BYTES);
        Awaiting::PasteEnd { text, matched: usize::from(byte == ESCAPE) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::seeded;

    fn key(code: KeyCode) -> Input {
        Input::Key(code.into())
    }

    /// Each of the `reads` comes so many milliseconds after the one before, and then nothing does.
    fn decoded<'a>(reads: impl IntoIterator<Item = (u64, &'a [u8])>) -> Vec<Input> {
        let mut decoder = KeyDecoder::default();
        let mut now = Instant::now();
        let mut inputs = Vec::new();
        for (delay, bytes) in reads.into_iter().chain([(1000, &[][..])]) {
            now += Duration::from_millis(delay);
            inputs.extend(decoder.feed(bytes, now));
        }
        inputs
    }

    /// What terminals send, and what each means.
    fn examples() -> Vec<(&'static str, Option<Input>)> {
        vec![
            ("\x1b[D", Some(key(KeyCode::Left))),
            ("\x1bOA", Some(key(KeyCode::Up))),
            ("\x1b[1;5C", Some(key(KeyCode::Right))),
            ("\x1b[6~", Some(key(KeyCode::PageDown))),
            ("\x1b[1~", Some(key(KeyCode::Home))),
            ("\x1b[3~", Some(key(KeyCode::Delete))),
            ("\x1b[15~", None),
            ("\x1bOP", None),
            ("\x1b[[A", None),
            ("\x1b", Some(key(KeyCode::Esc))),
            ("a", Some(key(KeyCode::Char('a')))),
            ("D", Some(key(KeyCode::Char('D')))),
            ("µ", Some(key(KeyCode::Char('µ')))),
            ("\r", Some(key(KeyCode::Enter))),
            ("\x03", Some(Input::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)))),
            ("\x1b[200~/data/µ\x1b[2q\r\x1b\x1b[201~", Some(Input::Paste("/data/µ\x1b[2q\r\x1b".into()))),
        ]
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn keys_are_the_same_however_they_are_cut_or_joined(
            chosen in prop::collection::vec(prop::sample::select(examples()), 1..12),
            cuts in prop::collection::vec((1..8usize, 0..=100u64), 300),
        ) {
            let sent: String = chosen.iter().map(|(bytes, _)| *bytes).collect();
            let mut rest = sent.as_bytes();
            let reads = cuts.into_iter().map(|(length, delay)| (delay, rest.split_off(..length.min(rest.len())).unwrap()));
            let meant: Vec<Input> = chosen.iter().filter_map(|(_, input)| input.clone()).collect();
            prop_assert_eq!(decoded(reads), meant);
        }
    }

    #[test]
    fn an_arrow_that_is_very_late_is_still_no_letter() {
        assert_eq!(decoded([(0, &b"\x1b"[..]), (900, b"[D")]), [key(KeyCode::Esc), key(KeyCode::Left)]);
        assert_eq!(decoded([(0, &b"\x1b["[..]), (9000, b"D")]), [key(KeyCode::Left)]);
    }

    #[test]
    fn a_bracket_that_is_typed_after_escape_is_a_key() {
        let typed = [KeyCode::Esc, KeyCode::Char('['), KeyCode::Char('D')].map(key);
        assert_eq!(decoded([(0, &b"\x1b"[..]), (200, b"["), (200, b"D")]), typed);
    }
}
