//! The header of an SPC file. The two layouts have much the same fields, in different places and widths.

use crate::formats::bytes::Bytes;
use crate::formats::labels::UnitOrName;
use crate::model::{Caption, Quantity, Result, Scale, StoredQuantity, Timestamp, Unit};

/// Each trace has a header of its own, of so many bytes.
pub const TRACE_HEADER_LEN: usize = 32;
/// The bytes at the start that hold every field that is read here.
const FIELDS_LEN: usize = 32;

// The bits of the first byte. The old layout has only the first two.
const HAS_16_BIT_VALUES: u8 = 0x01;
const HAS_SEVERAL_TRACES: u8 = 0x04;
const HAS_X_IN_EACH_TRACE: u8 = 0x40;
const HAS_X_ARRAY: u8 = 0x80;

// The values of the second byte.
const NEW_VERSION: u8 = 0x4b;
const OLD_VERSION: u8 = 0x4d;

// The codes of the x axis.
const WAVENUMBER: u8 = 1;
const MICROMETRES: u8 = 2;
const NANOMETRES: u8 = 3;
const RAMAN_SHIFT: u8 = 13;

// The codes of the y axis.
const INTERFEROGRAM: u8 = 1;
const ABSORBANCE: u8 = 2;
const KUBELKA_MUNK: u8 = 3;
const LOG_OF_INVERSE_REFLECTANCE: u8 = 10;
const PERCENT: u8 = 11;
const TRANSMITTANCE: u8 = 128;
const REFLECTANCE: u8 = 129;
/// Counts, volts, millivolts, three more names for intensity, a single beam and an emission.
const INTENSITIES: [u8; 8] = [4, 5, 9, 12, 13, 14, 130, 131];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Old,
    New,
}

impl Layout {
    pub fn header_len(self) -> usize {
        match self {
            Self::Old => 224,
            Self::New => 512,
        }
    }
}

/// Where a trace's x values come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum XSource {
    /// They run evenly from the header's first x to its last.
    HeaderEnds,
    /// One array of f32 after the header serves every trace.
    SharedArray,
    /// Each trace has an array of f32 before its values.
    ArrayInEachTrace,
}

pub struct Header {
    pub layout: Layout,
    /// Whether values that are integers have 16 bits, and not 32.
    pub has_16_bit_values: bool,
    /// Whether the file is marked as one of several traces, each of which then has its own exponent.
    pub has_several_traces: bool,
    pub x_source: XSource,
    /// The power of two that the whole range of an integer value stands for.
    pub exponent: i32,
    /// The points in each trace, unless it has its own x.
    pub point_count: usize,
    pub trace_count: usize,
    pub first_x: f64,
    pub last_x: f64,
    x_code: u8,
    y_code: u8,
}

/// Whether `file` begins with an SPC header. There is no signature but the version, which is a letter that text
/// may have there too. Text has no NUL, though, unless it is UTF-16, where every second byte is one.
pub fn begins_with_header(file: &[u8]) -> bool {
    let Some(fields) = file.get(..FIELDS_LEN) else { return false };
    let has_version = matches!(fields[1], NEW_VERSION | OLD_VERSION);
    let has_nuls = fields.iter().filter(|byte| **byte == 0).count() >= 2;
    let may_be_utf16 = fields[2..].iter().step_by(2).all(|byte| *byte == 0);
    has_version && has_nuls && !may_be_utf16
}

impl Header {
    pub fn read(file: Bytes) -> Result<Self> {
        let flags = file.u8_at(0)?;
        let version = file.u8_at(1)?;
        if version == NEW_VERSION { Self::read_new(file, flags) } else { Self::read_old(file, flags) }
    }

    fn read_new(file: Bytes, flags: u8) -> Result<Self> {
        let has_several_traces = flags & HAS_SEVERAL_TRACES != 0;
        let x_source = if flags & HAS_X_IN_EACH_TRACE != 0 {
            XSource::ArrayInEachTrace
        } else if flags & HAS_X_ARRAY != 0 {
            XSource::SharedArray
        } else {
            XSource::HeaderEnds
        };
        Ok(Self {
            layout: Layout::New,
            has_16_bit_values: flags & HAS_16_BIT_VALUES != 0,
            has_several_traces,
            x_source,
            exponent: file.i8_at(3)?.into(),
            point_count: file.size_at(4)?,
            first_x: file.f64_at(8)?,
            last_x: file.f64_at(16)?,
            trace_count: if has_several_traces { file.size_at(24)? } else { 1 },
            x_code: file.u8_at(28)?,
            y_code: file.u8_at(29)?,
        })
    }

    fn read_old(file: Bytes, flags: u8) -> Result<Self> {
        let has_16_bit_values = flags & HAS_16_BIT_VALUES != 0;
        let has_several_traces = flags & HAS_SEVERAL_TRACES != 0;
        let point_count = file.f32_at(4)? as u32 as usize;
        // The number of traces is not stored, and follows from the size of the file.
        let value_len = if has_16_bit_values { size_of::<i16>() } else { size_of::<i32>() };
        let trace_len = TRACE_HEADER_LEN + value_len * point_count;
        let traces_begun = file.after(Layout::Old.header_len()).len().div_ceil(trace_len);
        Ok(Self {
            layout: Layout::Old,
            has_16_bit_values,
            has_several_traces,
            x_source: XSource::HeaderEnds,
            exponent: file.i16_at(2)?.into(),
            point_count,
            first_x: file.f32_at(8)?.into(),
            last_x: file.f32_at(12)?.into(),
            trace_count: if has_several_traces { traces_begun } else { 1 },
            x_code: file.u8_at(16)?,
            y_code: file.u8_at(17)?,
        })
    }

    pub fn unit(&self) -> UnitOrName {
        match self.x_code {
            WAVENUMBER | RAMAN_SHIFT => Ok(Unit::Wavenumber),
            MICROMETRES => Ok(Unit::Micrometre),
            NANOMETRES => Ok(Unit::Nanometre),
            code => Err(format!("SPC's unit {code}")),
        }
    }

    /// What y is, if the file says so beyond doubt.
    pub fn quantity(&self) -> Option<Quantity> {
        match self.y_code {
            INTERFEROGRAM => Some(Quantity::Interferogram),
            ABSORBANCE | LOG_OF_INVERSE_REFLECTANCE => Some(Quantity::Absorbance),
            KUBELKA_MUNK => Some(Quantity::KubelkaMunk),
            TRANSMITTANCE => Some(Quantity::Transmittance),
            REFLECTANCE => Some(Quantity::Reflectance),
            code => INTENSITIES.contains(&code).then_some(Quantity::SingleBeam),
        }
    }

    /// The likeliest meaning of a y that is only called percent.
    pub fn bare_percent(&self) -> Option<StoredQuantity> {
        (self.y_code == PERCENT).then_some(StoredQuantity::on_scale(Quantity::Transmittance, Scale::Percent))
    }

    /// The file's comment, which is what programs show as its name, and its time.
    pub fn caption(&self, file: Bytes) -> Caption {
        const COMMENT_LEN: usize = 130;
        let comment_at = if self.layout == Layout::New { 88 } else { 64 };
        Caption { name: file.after(comment_at).at_most(COMMENT_LEN).text(), time: self.time(file) }
    }

    /// The new layout packs the year, month, day, hour and minute into 32 bits. The old has a u16 and four bytes.
    fn time(&self, file: Bytes) -> Option<Timestamp> {
        let [year, month, day, hour, minute] = match self.layout {
            Layout::New => {
                let bits = file.u32_at(32).ok()?;
                [bits >> 20, bits >> 16 & 0xf, bits >> 11 & 0x1f, bits >> 6 & 0x1f, bits & 0x3f]
            }
            Layout::Old => {
                let [month, day, hour, minute] = file.u32_at(20).ok()?.to_le_bytes().map(u32::from);
                [(file.u16_at(18).ok()? & 0xfff).into(), month, day, hour, minute]
            }
        };
        Timestamp::on_clock([year, month, day], f64::from(3600 * hour + 60 * minute))
    }

    /// An interferogram's folding limit in cm⁻¹, which is stored as the last x of an axis from 0 cm⁻¹.
    pub fn folding_limit(&self) -> Option<f64> {
        (self.x_code == WAVENUMBER && self.first_x == 0.0).then_some(self.last_x)
    }
}
