//! The header of an OMNIC file, which says what its trace is and how that was computed.

use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::trace::Trace;
use crate::model::text::exact;
use crate::model::{Axis, Instrument, Quantity, RESOLUTION_TIMES_PATH, Result, Scan, Unit};

// The offsets of the fields that are a u32.
const POINT_COUNT_AT: usize = 4;
const X_CODE_AT: usize = 8;
const Y_CODE_AT: usize = 12;
const ZPD_AT: usize = 32;
const TRANSFORM_LEN_AT: usize = 44;
/// The samples from zero path difference to the end of the window.
const WINDOW_REACH_AT: usize = 48;

// The offsets of the fields that are an f32.
const FIRST_X_AT: usize = 16;
const LAST_X_AT: usize = 20;
const BACKGROUND_GAIN_AT: usize = 56;
const LASER_WAVENUMBER_AT: usize = 80;
/// The distance between samples, in half wavelengths of the laser.
const SAMPLE_SPACING_AT: usize = 84;

// The codes of the x axis.
const WAVENUMBER: u32 = 1;
const SAMPLE_INDEX: u32 = 2;
const NANOMETRES: u32 = 3;
const MICROMETRES: u32 = 4;
const RAMAN_SHIFT: u32 = 32;

// The codes of the y axis.
const PERCENT_REFLECTANCE: u32 = 11;
const LOG_OF_INVERSE_REFLECTANCE: u32 = 12;
const PERCENT_TRANSMITTANCE: u32 = 16;
const ABSORBANCE: u32 = 17;
const REFLECTANCE: u32 = 21;

/// OMNIC takes the phase from so many samples on each side of zero path difference.
const PHASE_REACH: f64 = 128.0;

/// The f32 at `offset`, if it is above zero. Floats that a file does not use may be NaN.
pub fn positive_at(part: Bytes, offset: usize) -> Option<f64> {
    let value = f64::from(part.f32_at(offset).ok()?);
    (value.is_normal() && value > 0.0).then_some(value)
}

#[derive(Debug, Clone, Copy)]
pub struct Header<'a> {
    pub fields: Bytes<'a>,
}

impl Header<'_> {
    /// In cm⁻¹.
    pub fn laser_wavenumber(self) -> Option<f64> {
        positive_at(self.fields, LASER_WAVENUMBER_AT)
    }

    pub fn background_gain(self) -> Option<f64> {
        positive_at(self.fields, BACKGROUND_GAIN_AT)
    }

    /// Whether the main trace is an interferogram, and not a spectrum.
    pub fn is_of_interferogram(self) -> Result<bool> {
        Ok(self.fields.u32_at(X_CODE_AT)? == SAMPLE_INDEX)
    }

    /// The path difference between samples, in cm.
    fn step(self) -> Option<f64> {
        let spacing = positive_at(self.fields, SAMPLE_SPACING_AT)?;
        Some(spacing / (2.0 * self.laser_wavenumber()?))
    }

    /// Reads `part`, the main trace, as the spectrum that the header describes.
    pub fn read_spectrum(self, part: Bytes) -> Result<Trace> {
        // A trace must have a point, so one is asked for even if the file claims none.
        let len = self.fields.size_at(POINT_COUNT_AT)?.max(1);
        let values = part.f32_values_at(0, len)?;
        let y_code = self.fields.u32_at(Y_CODE_AT)?;
        let quantity = match y_code {
            PERCENT_TRANSMITTANCE => Quantity::Transmittance,
            PERCENT_REFLECTANCE | REFLECTANCE => Quantity::Reflectance,
            ABSORBANCE | LOG_OF_INVERSE_REFLECTANCE => Quantity::Absorbance,
            _ => Quantity::SingleBeam,
        };
        let is_percent = matches!(y_code, PERCENT_TRANSMITTANCE | PERCENT_REFLECTANCE);
        let unit = match self.fields.u32_at(X_CODE_AT)? {
            WAVENUMBER | RAMAN_SHIFT => Ok(Unit::Wavenumber),
            NANOMETRES => Ok(Unit::Nanometre),
            MICROMETRES => Ok(Unit::Micrometre),
            code => Err(format!("OMNIC's unit {code}")),
        };
        let first = self.fields.f32_at(FIRST_X_AT)?.into();
        let last = self.fields.f32_at(LAST_X_AT)?.into();
        Ok(Trace {
            axis: Axis::Even { first, last, len },
            values,
            unit,
            quantity,
            is_percent,
            is_per_wavenumber: false,
        })
    }

    /// Reads `part` as an interferogram that was amplified by `gain`, with the settings that reproduce OMNIC's result.
    pub fn read_interferogram(self, part: Bytes, name: &str, gain: Option<f64>) -> Result<Block> {
        let len = part.len() / size_of::<f32>();
        let samples = part.f32_values_at(0, len)?;
        let window_reach = self.fields.size_at(WINDOW_REACH_AT)?;
        let transform_len = self.fields.size_at(TRANSFORM_LEN_AT)?;
        let zpd = self.fields.size_at(ZPD_AT)?;

        let scan = Scan { zpd: (1..len).contains(&zpd).then_some(zpd), ..Scan::new(samples) };
        let instrument = Instrument { name: "OMNIC".into(), gain, ..Instrument::default() };
        let mut block = Block::of_scans(name, Scans { scans: vec![scan], instrument, axis: None });
        block.record_setting("convention", "omnic");

        let Some(step) = self.step() else { return Ok(block) };
        let resolution_of = |reach: f64| RESOLUTION_TIMES_PATH / (reach * step);
        block.record_step(step);
        block.record_setting("scale", exact(1.0 / step));
        block.record_setting("phase-resolution", exact(resolution_of(PHASE_REACH)));
        if (1..len).contains(&window_reach) {
            let len_without_zero_fill = (2 * window_reach).next_power_of_two();
            block.record_setting("resolution", exact(resolution_of(window_reach as f64)));
            block.record_setting("zero-fill", exact(transform_len as f64 / len_without_zero_fill as f64));
        }
        Ok(block)
    }
}
