//! Events as MCAP messages: JSON for all but the samples, which are packed.

use mcap::records::MessageHeader;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::packed_samples::{Unpack, pack, unpack};
use crate::model::{Direction, Event, Instrument, Interval, Measurement, Role, ScanEnd, TimedEvent};

/// The version of the format, which every `instrument` message states.
pub const VERSION: u32 = 1;

/// One for each kind of event. The number is the id of its MCAP channel, which is the same in every
/// file, so that any chunk can be read without the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Instrument = 1,
    Settings = 2,
    Measurement = 3,
    Samples = 4,
    Scan = 5,
    Fault = 6,
}

impl Topic {
    pub const ALL: [Self; 6] =
        [Self::Instrument, Self::Settings, Self::Measurement, Self::Samples, Self::Scan, Self::Fault];

    pub fn of(event: &Event) -> Self {
        match event {
            Event::Instrument(_) | Event::End(_) => Self::Instrument,
            Event::Settings(_) => Self::Settings,
            Event::Measurement(_) => Self::Measurement,
            Event::Samples(_) => Self::Samples,
            Event::ScanEnd(_) => Self::Scan,
            Event::Fault(_) => Self::Fault,
        }
    }

    fn on_channel(channel_id: u16) -> Option<Self> {
        Self::ALL.into_iter().find(|topic| topic.channel_id() == channel_id)
    }

    pub fn channel_id(self) -> u16 {
        self as u16
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Instrument => "instrument",
            Self::Settings => "settings",
            Self::Measurement => "measurement",
            Self::Samples => "samples",
            Self::Scan => "scan",
            Self::Fault => "fault",
        }
    }

    pub fn encoding(self) -> &'static str {
        match self {
            Self::Samples => "centerburst-samples",
            _ => "json",
        }
    }
}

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
    /// Why the recording ends here. It has no channel of its own, since the first release takes a message on an
    /// unknown channel for damage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ended: Option<String>,
}

impl InstrumentMessage {
    fn of(instrument: &Instrument) -> Self {
        Self {
            version: VERSION,
            name: instrument.name.clone(),
            simulated: instrument.simulated,
            step: instrument.step.map(|step| step.to_string()),
            laser: instrument.laser.map(|laser| laser.to_string()),
            converter: instrument.converter.map(|range| [range.low, range.high]),
            gapless: instrument.gapless,
            shuttle: instrument.shuttle,
            ended: None,
        }
    }

    fn into_event(self) -> Event {
        if let Some(reason) = self.ended {
            return Event::End(reason);
        }
        Event::Instrument(Instrument {
            name: self.name,
            simulated: self.simulated,
            step: self.step.and_then(|step| step.parse().ok()),
            laser: self.laser.and_then(|laser| laser.parse().ok()),
            converter: self.converter.map(|[low, high]| Interval { low, high }),
            gain: None,
            gapless: self.gapless,
            shuttle: self.shuttle,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct MeasurementMessage {
    number: u32,
    role: String,
    name: String,
    target: Option<u32>,
}

impl MeasurementMessage {
    fn of(measurement: &Measurement) -> Self {
        Self {
            number: measurement.number,
            role: measurement.role.name().into(),
            name: measurement.name.clone(),
            target: measurement.target,
        }
    }

    /// `None` if the role is unknown.
    fn into_measurement(self) -> Option<Measurement> {
        let role = Role::ALL.into_iter().find(|role| role.name() == self.role)?;
        Some(Measurement { number: self.number, role, name: self.name, target: self.target })
    }
}

#[derive(Serialize, Deserialize)]
struct ScanMessage {
    scan: u64,
    measurement: u32,
    backward: bool,
    points: u32,
    #[serde(default, skip_serializing_if = "is_zero")]
    dropped: u32,
    fault: Option<String>,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl ScanMessage {
    fn of(end: &ScanEnd) -> Self {
        Self {
            scan: end.scan,
            measurement: end.measurement,
            backward: end.direction == Direction::Backward,
            points: end.points,
            dropped: end.dropped,
            fault: end.fault.clone(),
        }
    }

    fn into_scan_end(self) -> ScanEnd {
        ScanEnd {
            scan: self.scan,
            measurement: self.measurement,
            direction: Direction::backward_if(self.backward),
            points: self.points,
            dropped: self.dropped,
            fault: self.fault,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct FaultMessage {
    text: String,
}

/// The body of the event's message. `in_force` is the instrument that the recording last described.
pub fn encode(event: &Event, in_force: Option<&Instrument>) -> serde_json::Result<Vec<u8>> {
    match event {
        Event::Instrument(instrument) => serde_json::to_vec(&InstrumentMessage::of(instrument)),
        Event::Settings(settings) => serde_json::to_vec(settings),
        Event::Measurement(measurement) => serde_json::to_vec(&MeasurementMessage::of(measurement)),
        Event::Samples(block) => Ok(pack(block)),
        Event::ScanEnd(end) => serde_json::to_vec(&ScanMessage::of(end)),
        Event::Fault(text) => serde_json::to_vec(&FaultMessage { text: text.clone() }),
        Event::End(reason) => {
            let unchanged = InstrumentMessage::of(in_force.unwrap_or(&Instrument::default()));
            serde_json::to_vec(&InstrumentMessage { ended: Some(reason.clone()), ..unchanged })
        }
    }
}

fn from_json<T: DeserializeOwned>(body: &[u8]) -> Option<T> {
    serde_json::from_slice(body).ok()
}

/// The version that a message states, if it is an `instrument` message. Its other fields may be of any version.
pub fn stated_version(channel_id: u16, body: &[u8]) -> Option<u64> {
    if channel_id != Topic::Instrument.channel_id() {
        return None;
    }
    let fields: serde_json::Value = from_json(body)?;
    fields.get("version")?.as_u64()
}

#[derive(Debug)]
pub struct RecordedEvent {
    pub timed: TimedEvent,
    /// How many samples the event holds, whether or not their values were unpacked.
    pub samples: usize,
}

/// `None` if the message cannot be read.
pub fn decode(header: &MessageHeader, body: &[u8], extent: Unpack) -> Option<RecordedEvent> {
    let mut samples = 0;
    let event = match Topic::on_channel(header.channel_id)? {
        Topic::Instrument => from_json::<InstrumentMessage>(body)?.into_event(),
        Topic::Settings => Event::Settings(from_json(body)?),
        Topic::Measurement => Event::Measurement(from_json::<MeasurementMessage>(body)?.into_measurement()?),
        Topic::Scan => Event::ScanEnd(from_json::<ScanMessage>(body)?.into_scan_end()),
        Topic::Fault => Event::Fault(from_json::<FaultMessage>(body)?.text),
        Topic::Samples => {
            let unpacked = unpack(body, extent)?;
            samples = unpacked.samples;
            Event::Samples(unpacked.block)
        }
    };
    Some(RecordedEvent { timed: TimedEvent { time: header.log_time, event }, samples })
}
