//! Events as MCAP messages: JSON for all but the samples, which are packed.

use serde::{Deserialize, Serialize};

use crate::model::{Channels, Direction, Event, Instrument, Measurement, Role, SampleBlock, ScanEnd};

/// The version of the format, which every `instrument` message states.
pub const VERSION: u32 = 1;

/// Topics and their encodings. A channel's id is its place here, from 1, so that any chunk can be
/// read without the first.
pub const TOPICS: [(&str, &str); 6] = [
    ("instrument", "json"),
    ("settings", "json"),
    ("measurement", "json"),
    ("samples", "centerburst-samples"),
    ("scan", "json"),
    ("fault", "json"),
];

const SAMPLES_HEADER: usize = 18;

#[derive(Serialize, Deserialize)]
struct InstrumentMessage {
    version: u32,
    name: String,
    simulated: bool,
    step: Option<String>,
    laser: Option<String>,
    /// Its lowest and highest value.
    converter: Option<[f64; 2]>,
    gapless: bool,
    shuttle: bool,
}

#[derive(Serialize, Deserialize)]
struct MeasurementMessage {
    number: u32,
    role: String,
    name: String,
    target: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct ScanMessage {
    scan: u64,
    measurement: u32,
    backward: bool,
    points: u32,
    fault: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct FaultMessage {
    text: String,
}

/// The narrowest of i16, i32 and f64 that loses nothing.
fn width_for(values: &[f64]) -> u8 {
    let same = |a: f64, b: &f64| a.to_bits() == b.to_bits();
    match () {
        _ if values.iter().all(|value| same((*value as i16).into(), value)) => 2,
        _ if values.iter().all(|value| same((*value as i32).into(), value)) => 4,
        _ => 8,
    }
}

fn pack(block: &SampleBlock) -> Vec<u8> {
    let width = width_for(&block.values);
    let mut bytes = Vec::with_capacity(SAMPLES_HEADER + usize::from(width) * block.values.len() + 4);
    bytes.extend(block.scan.to_le_bytes());
    bytes.extend(block.measurement.to_le_bytes());
    bytes.extend(block.offset.to_le_bytes());
    bytes.extend([u8::from(block.channels.reference) | u8::from(block.channels.position) << 1, width]);
    match width {
        2 => bytes.extend(block.values.iter().flat_map(|value| (*value as i16).to_le_bytes())),
        4 => bytes.extend(block.values.iter().flat_map(|value| (*value as i32).to_le_bytes())),
        _ => bytes.extend(block.values.iter().flat_map(|value| value.to_le_bytes())),
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// The block and how many samples it has; without `values`, it is left empty, which is quicker.
fn unpack(bytes: &[u8], values: bool) -> Option<(SampleBlock, usize)> {
    let (checked, crc) = bytes.split_last_chunk::<4>()?;
    let (scan, rest) = checked.split_first_chunk()?;
    let (measurement, rest) = rest.split_first_chunk()?;
    let (offset, rest) = rest.split_first_chunk()?;
    let ([flags, width], packed) = rest.split_first_chunk()?;
    let channels = Channels { reference: flags & 1 != 0, position: flags & 2 != 0 };
    let stride = usize::from(*width) * channels.count();
    if !matches!(width, 2 | 4 | 8) || packed.len() % stride != 0 || crc32fast::hash(checked) != u32::from_le_bytes(*crc)
    {
        return None;
    }
    let values = match width {
        _ if !values => Vec::new(),
        2 => packed.as_chunks().0.iter().map(|bytes| i16::from_le_bytes(*bytes).into()).collect(),
        4 => packed.as_chunks().0.iter().map(|bytes| i32::from_le_bytes(*bytes).into()).collect(),
        _ => packed.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect(),
    };
    let (scan, measurement, offset) =
        (u64::from_le_bytes(*scan), u32::from_le_bytes(*measurement), u32::from_le_bytes(*offset));
    Some((SampleBlock { scan, measurement, offset, channels, values }, packed.len() / stride))
}

/// The channel's id and the message.
pub fn encode(event: &Event) -> serde_json::Result<(u16, Vec<u8>)> {
    use serde_json::to_vec as json;
    Ok(match event {
        Event::Instrument(it) => {
            let [step, laser] = [it.step, it.laser].map(|length| length.map(|length| length.to_string()));
            let Instrument { simulated, converter, gapless, shuttle, .. } = *it;
            (
                1,
                json(&InstrumentMessage {
                    version: VERSION,
                    name: it.name.clone(),
                    simulated,
                    step,
                    laser,
                    converter: converter.map(|range| [range.low, range.high]),
                    gapless,
                    shuttle,
                })?,
            )
        }
        Event::Settings(settings) => (2, json(settings)?),
        Event::Measurement(it) => (
            3,
            json(&MeasurementMessage {
                number: it.number,
                role: it.role.name().into(),
                name: it.name.clone(),
                target: it.target,
            })?,
        ),
        Event::Samples(block) => (4, pack(block)),
        Event::ScanEnd(ScanEnd { scan, measurement, direction, points, fault }) => {
            let backward = *direction == Direction::Backward;
            (
                5,
                json(&ScanMessage {
                    scan: *scan,
                    measurement: *measurement,
                    backward,
                    points: *points,
                    fault: fault.clone(),
                })?,
            )
        }
        Event::Fault(text) => (6, json(&FaultMessage { text: text.clone() })?),
    })
}

/// The version that a message states, if it is an `instrument` message.
pub fn version(channel: u16, bytes: &[u8]) -> Option<u64> {
    (channel == 1).then(|| serde_json::from_slice::<serde_json::Value>(bytes).ok()?.get("version")?.as_u64()).flatten()
}

/// The event and its number of samples; `values` says whether to unpack them.
pub fn decode(channel: u16, bytes: &[u8], values: bool) -> Option<(Event, usize)> {
    use serde_json::from_slice as json;
    let event = match channel {
        1 => {
            let InstrumentMessage { name, simulated, step, laser, converter, gapless, shuttle, .. } =
                json(bytes).ok()?;
            let [step, laser] = [step, laser].map(|length| length.and_then(|length| length.parse().ok()));
            let converter = converter.map(|[low, high]| crate::model::Interval { low, high });
            Event::Instrument(Instrument { name, simulated, step, laser, converter, gain: None, gapless, shuttle })
        }
        2 => Event::Settings(json(bytes).ok()?),
        3 => {
            let MeasurementMessage { number, role, name, target } = json(bytes).ok()?;
            Event::Measurement(Measurement {
                number,
                role: Role::ALL.into_iter().find(|known| known.name() == role)?,
                name,
                target,
            })
        }
        4 => return unpack(bytes, values).map(|(block, samples)| (Event::Samples(block), samples)),
        5 => {
            let ScanMessage { scan, measurement, backward, points, fault } = json(bytes).ok()?;
            Event::ScanEnd(ScanEnd { scan, measurement, direction: Direction::backward_if(backward), points, fault })
        }
        6 => Event::Fault(json::<FaultMessage>(bytes).ok()?.text),
        _ => return None,
    };
    Some((event, 0))
}
