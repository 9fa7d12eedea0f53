//! One block of OPUS data, as an interferogram or a spectrum.

use super::block_type::BlockType;
use super::directory::{Directory, Entry};
use super::parameters::Parameters;
use super::settings::{ACQUISITION_MODE, record_transform};
use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::dates::{DateOrder, timestamp};
use crate::formats::labels::UnitOrName;
use crate::formats::trace::{AxisAndValues, Trace};
use crate::model::{Axis, Direction, Error, Instrument, Quantity, Result, Scan, Timestamp, Unit};

// The parameters that describe a block of data.
const POINT_COUNT: &str = "NPT";
const Y_FACTOR: &str = "CSF";
const NUMBER_FORMAT: &str = "DPF";
const FIRST_X: &str = "FXV";
const LAST_X: &str = "LXV";
const X_UNIT: &str = "DXU";
const DATE: &str = "DAT";
const TIME: &str = "TIM";
/// The number format of 32-bit integers. Any other is 32-bit floats.
const INTEGERS: &str = "2";

// The parameters of the measurement.
const INSTRUMENT_NAME: &str = "INS";
const GOOD_FORWARD_SCANS: &str = "GFW";
const GOOD_BACKWARD_SCANS: &str = "GBW";
/// The acquisition modes, double-sided and single-sided, that keep the forward and the backward sweep.
const FORWARD_BACKWARD_MODES: [&str; 2] = ["DD", "SD"];

/// The parameters that give the index of zero path difference within each sweep.
struct ZpdNames {
    forward: &'static str,
    backward: &'static str,
}

const FIRST_DETECTOR_ZPD: ZpdNames = ZpdNames { forward: "PKL", backward: "PRL" };
const SECOND_DETECTOR_ZPD: ZpdNames = ZpdNames { forward: "P2L", backward: "P2K" };

/// Reads the data of `entry`, which are of `quantity` and were measured as `measurement` says.
/// Fails if their description is missing or damaged, or claims more points than there are.
pub fn read_block(entry: Entry, quantity: Quantity, directory: &Directory, measurement: &Parameters) -> Result<Block> {
    let block_type = entry.block_type;
    let mut description = Parameters::default();
    if let Some(content) = directory.find(block_type.description()) {
        description.add_block(content)?;
    }
    let AxisAndValues { axis, values } = read_points(entry.content, &description)?;

    let mut name = block_type.name(quantity);
    if block_type.may_be_compensated() && directory.find(block_type.plain_twin()).is_some() {
        name += "-compensated";
    }
    if quantity != Quantity::Interferogram {
        return Ok(Block::of_traces(name, vec![Trace::new(axis, values, x_unit(&description), quantity)]));
    }
    let scans = split_into_sweeps(values, block_type.detector(), measurement);
    let instrument = Instrument { name: measurement.text(INSTRUMENT_NAME).into(), ..Instrument::default() };
    let mut block = Block::of_scans(name, Scans { scans, instrument, axis: Some(axis) });
    record_transform(&mut block, block_type.detector(), measurement);
    Ok(block)
}

/// When the data of that type were measured or computed.
pub fn time_of(block_type: BlockType, directory: &Directory) -> Option<Timestamp> {
    let mut description = Parameters::default();
    description.add_block(directory.find(block_type.description())?).ok()?;
    timestamp(&format!("{} {}", description.text(DATE), description.text(TIME)), DateOrder::DayFirst)
}

fn read_points(data: Bytes, description: &Parameters) -> Result<AxisAndValues> {
    let required = |name| description.number(name).ok_or_else(|| Error::File(format!("its description has no {name}")));
    let len = required(POINT_COUNT)? as usize;
    if len == 0 {
        return Err(Error::File("it has no points".into()));
    }
    let mut values = match description.text(NUMBER_FORMAT) {
        INTEGERS => data.values_at(0, len, |bytes| i32::from_le_bytes(bytes).into())?,
        _ => data.f32_values_at(0, len)?,
    };
    let factor = description.number(Y_FACTOR).unwrap_or(1.0);
    for value in &mut values {
        *value *= factor;
    }
    let axis = Axis::Even { first: required(FIRST_X)?, last: required(LAST_X)?, len };
    Ok(AxisAndValues { axis, values })
}

fn x_unit(description: &Parameters) -> UnitOrName {
    match description.text(X_UNIT) {
        "WN" | "" => Ok(Unit::Wavenumber),
        "MI" => Ok(Unit::Micrometre),
        name => Unit::named(name).ok_or(name.into()),
    }
}

/// The counts of good scans are asked first, since the acquisition mode alone does not always tell.
fn has_both_sweeps(measurement: &Parameters) -> bool {
    match (measurement.number(GOOD_FORWARD_SCANS), measurement.number(GOOD_BACKWARD_SCANS)) {
        (Some(forward), Some(backward)) => forward > 0.0 && backward > 0.0,
        _ => FORWARD_BACKWARD_MODES.contains(&measurement.text(ACQUISITION_MODE)),
    }
}

/// An interferogram is one forward sweep, or has the backward sweep as its second half.
fn split_into_sweeps(mut samples: Vec<f64>, detector: u32, measurement: &Parameters) -> Vec<Scan> {
    let zpd_names = if detector == 0 { FIRST_DETECTOR_ZPD } else { SECOND_DETECTOR_ZPD };
    let sweep = |signal: Vec<f64>, zpd_name: &str| {
        let recorded_zpd = measurement.positive(zpd_name).map(|index| index as usize);
        Scan { zpd: recorded_zpd.filter(|index| *index < signal.len()), ..Scan::new(signal) }
    };
    if !has_both_sweeps(measurement) {
        return vec![sweep(samples, zpd_names.forward)];
    }
    let second_half = samples.split_off(samples.len() / 2);
    let forward = sweep(samples, zpd_names.forward);
    let backward = Scan { number: 2, direction: Direction::Backward, ..sweep(second_half, zpd_names.backward) };
    vec![forward, backward]
}
