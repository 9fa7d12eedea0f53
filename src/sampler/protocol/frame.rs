//! The frames of the native protocol, both ways between values and bytes. docs/protocol.md defines them.

use super::Identity;
use crate::model::text::exact;
use crate::model::{Channels, Direction, Instrument};

pub const VERSION: u8 = 1;
/// The most bytes between two delimiters.
const MAX_FRAME: usize = 4096;

const BACKWARD: u8 = 1;
const WIDE: u8 = 2;
const STORED: u8 = 4;
const REFERENCE: u8 = 8;
const OPENS: u8 = 16;

/// The status of a scan that the sampler stopped in the middle of.
pub const ABORTED: u8 = 3;

/// Which scan a frame is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Tag {
    pub scan: u32,
    pub direction: Direction,
    /// Whether it comes from the sampler's memory.
    pub stored: bool,
    /// Whether it is the first stored scan of a measurement.
    pub opens: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Frame {
    Identity(Identity),
    /// An identity in a version of the protocol that this program does not know.
    Newer(u8),
    Data {
        tag: Tag,
        offset: u32,
        channels: Channels,
        values: Vec<f64>,
    },
    End {
        tag: Tag,
        points: u32,
        status: u8,
    },
    /// One scan in the sampler's memory.
    Listing {
        tag: Tag,
        points: u32,
        status: u8,
    },
}

/// What an end frame's status says against its scan.
pub fn fault_of(status: u8) -> Option<String> {
    Some(match status {
        0 => return None,
        1 => "the sampler missed a fringe".into(),
        2 => "the sampler's buffer overflowed".into(),
        ABORTED => "the sampler stopped in the middle of it".into(),
        4 => "it is damaged in the sampler's memory".into(),
        other => format!("the sampler marked it bad, with status {other}"),
    })
}

fn identity_text(identity: &Identity) -> String {
    let Identity { instrument, .. } = identity;
    let pairs = [
        ("name", Some(instrument.name.replace('\n', " "))),
        ("step", instrument.step.map(|step| step.to_string())),
        ("laser", instrument.laser.map(|laser| laser.to_string())),
        ("min", instrument.converter.map(|range| exact(range.low))),
        ("max", instrument.converter.map(|range| exact(range.high))),
        ("simulated", instrument.simulated.then(|| "1".into())),
        ("scanning", Some(u8::from(identity.scanning).to_string())),
        ("beam", identity.beam_clear.map(|clear| if clear { "clear" } else { "sample" }.into())),
        ("stored", Some(identity.stored.to_string())),
        ("full", identity.full.then(|| "1".into())),
    ];
    pairs.into_iter().filter_map(|(key, value)| Some(format!("{key}={}\n", value?))).collect()
}

fn parse_identity(text: &str) -> Identity {
    let value = |key: &str| text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('=')).map(str::trim);
    let number = |key| value(key)?.parse::<f64>().ok().filter(|number| number.is_finite());
    let length = |key| value(key)?.parse().ok();
    let beam_clear = value("beam").map(|beam| beam == "clear");
    Identity {
        instrument: Instrument {
            name: value("name").unwrap_or("sampler").into(),
            simulated: value("simulated") == Some("1"),
            step: length("step"),
            laser: length("laser"),
            converter: number("min")
                .zip(number("max"))
                .filter(|(low, high)| low < high)
                .map(|(low, high)| crate::model::Interval { low, high }),
            gain: None,
            gapless: true,
            shuttle: beam_clear.is_some(),
        },
        scanning: value("scanning") == Some("1"),
        beam_clear,
        stored: number("stored").map_or(0, |count| count as u32),
        full: value("full") == Some("1"),
    }
}

impl Frame {
    /// Adds the frame to `wire`, with its delimiter.
    pub fn encode(&self, wire: &mut Vec<u8>) {
        let head = |kind: u8, tag: &Tag, flags: u8, count: u32| {
            let flags = flags
                | (BACKWARD * tag.direction as u8)
                | (STORED * u8::from(tag.stored))
                | (OPENS * u8::from(tag.opens));
            [&[kind, flags][..], &tag.scan.to_le_bytes(), &count.to_le_bytes()].concat()
        };
        let mut bytes = match self {
            Self::Identity(identity) => [&[b'I', VERSION], identity_text(identity).as_bytes()].concat(),
            Self::Newer(version) => vec![b'I', *version],
            Self::End { tag, points, status } => [head(b'E', tag, 0, *points), vec![*status]].concat(),
            Self::Listing { tag, points, status } => [head(b'L', tag, 0, *points), vec![*status]].concat(),
            Self::Data { tag, offset, channels, values } => {
                let wide = values.iter().any(|value| f64::from(*value as i16) != *value);
                let mut bytes =
                    head(b'D', tag, (WIDE * u8::from(wide)) | (REFERENCE * u8::from(channels.reference)), *offset);
                values
                    .iter()
                    .for_each(|value| bytes.extend(&(*value as i32).to_le_bytes()[..if wide { 4 } else { 2 }]));
                bytes
            }
        };
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        wire.extend(cobs::encode_vec(&bytes));
        wire.push(0);
    }

    fn decode(stuffed: &mut [u8]) -> Option<Self> {
        let len = cobs::decode_in_place(stuffed).ok()?;
        let (bytes, crc) = stuffed[..len].split_last_chunk::<4>()?;
        let ([kind, flags], body) =
            bytes.split_first_chunk().filter(|_| crc32fast::hash(bytes) == u32::from_le_bytes(*crc))?;
        if *kind == b'I' {
            return Some(if *flags == VERSION {
                Self::Identity(parse_identity(&String::from_utf8_lossy(body)))
            } else {
                Self::Newer(*flags)
            });
        }
        let (scan, body) = body.split_first_chunk()?;
        let (count, body) = body.split_first_chunk()?;
        let tag = Tag {
            scan: u32::from_le_bytes(*scan),
            direction: Direction::backward_if(flags & BACKWARD != 0),
            stored: flags & STORED != 0,
            opens: flags & OPENS != 0,
        };
        let (count, channels) =
            (u32::from_le_bytes(*count), Channels { reference: flags & REFERENCE != 0, position: false });
        let width = if flags & WIDE != 0 { 4 } else { 2 };
        match (kind, body) {
            (b'E', &[status]) => Some(Self::End { tag, points: count, status }),
            (b'L', &[status]) => Some(Self::Listing { tag, points: count, status }),
            (b'D', _) if !body.is_empty() && body.len() % (width * channels.count()) == 0 => {
                let values = match width {
                    4 => body.as_chunks().0.iter().map(|bytes| i32::from_le_bytes(*bytes).into()).collect(),
                    _ => body.as_chunks().0.iter().map(|bytes| i16::from_le_bytes(*bytes).into()).collect(),
                };
                Some(Self::Data { tag, offset: count, channels, values })
            }
            _ => None,
        }
    }
}

/// Cuts a byte stream into frames.
#[derive(Debug, Default)]
pub struct Deframer(Vec<u8>);

impl Deframer {
    /// Gives `each` every frame that `bytes` complete, or the length of what was not one.
    pub fn feed(&mut self, bytes: &[u8], mut each: impl FnMut(Result<Frame, usize>)) {
        for piece in bytes.split_inclusive(|byte| *byte == 0) {
            let ended = piece.strip_suffix(&[0]);
            self.0.extend(ended.unwrap_or(piece));
            let len = self.0.len();
            if len > MAX_FRAME || ended.is_some() && len > 0 {
                each((len <= MAX_FRAME).then(|| Frame::decode(&mut self.0)).flatten().ok_or(len));
                self.0.clear();
            }
        }
    }
}
