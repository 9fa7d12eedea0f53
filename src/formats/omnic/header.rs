//! The header of an OMNIC file, which says what its trace is and how that was computed.

use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::reading::{Evidence, Reading};
use crate::formats::trace::Trace;
use crate::model::text::exact;
use crate::model::{
    Axis, Instrument, Quantity, RESOLUTION_TIMES_PATH, Result, Scale, Scan, StoredQuantity, Timestamp, Unit,
};
use crate::settings::Settings;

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
const KUBELKA_MUNK: u32 = 20;
const REFLECTANCE: u32 = 21;
/// A single beam, volts, a photoacoustic signal and a Raman intensity.
const INTENSITIES: [u32; 4] = [15, 22, 26, 31];

// The fields of the part that says how an interferogram was sampled.
const OWN_ZPD_AT: usize = 16;
const OWN_LASER_AT: usize = 20;

/// OMNIC takes the phase from so many samples on each side of zero path difference.
const PHASE_REACH: f64 = 128.0;

/// The f32 at `offset`, if it is above zero. Floats that a file does not use may be NaN.
pub fn positive_at(part: Bytes, offset: usize) -> Option<f64> {
    let value = f64::from(part.f32_at(offset).ok()?);
    (value.is_normal() && value > 0.0).then_some(value)
}

/// The u32 at `offset`, which counts the seconds since the last day of 1899 began.
pub fn time_at(part: Bytes, offset: usize) -> Option<Timestamp> {
    const SECONDS_TO_1970: f64 = 2_209_075_200.0;
    Timestamp::utc(f64::from(part.u32_at(offset).ok()?) - SECONDS_TO_1970)
}

/// An interferogram as the file has it.
pub struct StoredInterferogram<'a> {
    pub samples: Bytes<'a>,
    /// The part that says how it was sampled, if there is one.
    pub sampling: Option<Bytes<'a>>,
    pub gain: Option<f64>,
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

    /// A trace must have a point, so this is at least 1 even if the file claims none.
    pub fn point_count(self) -> Result<usize> {
        Ok(self.fields.size_at(POINT_COUNT_AT)?.max(1))
    }

    /// Reads `part`, the main trace, as the spectrum that the header describes. A guess is added to `reading`.
    pub fn read_spectrum(self, part: Bytes, settings: &Settings, reading: &mut Reading) -> Result<Trace> {
        let len = self.point_count()?;
        let values = part.f32_values_at(0, len)?;
        let y = match self.fields.u32_at(Y_CODE_AT)? {
            PERCENT_TRANSMITTANCE => StoredQuantity::on_scale(Quantity::Transmittance, Scale::Percent),
            PERCENT_REFLECTANCE => StoredQuantity::on_scale(Quantity::Reflectance, Scale::Percent),
            REFLECTANCE => Quantity::Reflectance.into(),
            ABSORBANCE | LOG_OF_INVERSE_REFLECTANCE => Quantity::Absorbance.into(),
            KUBELKA_MUNK => Quantity::KubelkaMunk.into(),
            code if INTENSITIES.contains(&code) => Quantity::SingleBeam.into(),
            _ => reading.guess_quantity(Quantity::SingleBeam.into(), Evidence::Nothing, settings),
        };
        let unit = match self.fields.u32_at(X_CODE_AT)? {
            WAVENUMBER | RAMAN_SHIFT => Ok(Unit::Wavenumber),
            NANOMETRES => Ok(Unit::Nanometre),
            MICROMETRES => Ok(Unit::Micrometre),
            code => Err(format!("OMNIC's unit {code}")),
        };
        let first = self.fields.f32_at(FIRST_X_AT)?.into();
        let last = self.fields.f32_at(LAST_X_AT)?.into();
        Ok(Trace::new(Axis::Even { first, last, len }, values, unit, y))
    }

    /// Reads an interferogram, with the settings that reproduce OMNIC's result.
    ///
    /// An instrument with a diode laser, such as the Summit, has its spectrum interpolated to the points that a
    /// helium-neon laser would give. The header then describes those, so the interferogram's own laser counts.
    pub fn read_interferogram(self, stored: StoredInterferogram, name: &str) -> Result<Block> {
        let StoredInterferogram { samples, sampling, gain } = stored;
        let len = samples.len() / size_of::<f32>();
        let samples = samples.f32_values_at(0, len)?;
        let transform_len = self.fields.size_at(TRANSFORM_LEN_AT)?;
        let own_zpd =
            sampling.and_then(|sampling| sampling.size_at(OWN_ZPD_AT).ok()).filter(|zpd| (1..len).contains(zpd));
        let zpd = own_zpd.unwrap_or(self.fields.size_at(ZPD_AT)?);
        let long_side = zpd.max(len.saturating_sub(zpd));
        let window_reach = self.fields.size_at(WINDOW_REACH_AT)?.min(long_side);
        let laser = sampling.and_then(|sampling| positive_at(sampling, OWN_LASER_AT)).or(self.laser_wavenumber());
        let step =
            positive_at(self.fields, SAMPLE_SPACING_AT).zip(laser).map(|(spacing, laser)| spacing / (2.0 * laser));

        let scan = Scan { zpd: (1..len).contains(&zpd).then_some(zpd), ..Scan::new(samples) };
        let instrument = Instrument { name: "OMNIC".into(), gain, ..Instrument::default() };
        let mut block = Block::of_scans(name, Scans { scans: vec![scan], instrument, axis: None });
        block.record_setting("convention", "omnic");

        let Some(step) = step else { return Ok(block) };
        let resolution_of = |reach: f64| RESOLUTION_TIMES_PATH / (reach * step);
        block.record_step(step);
        block.record_setting("scale", exact(1.0 / step));
        block.record_setting("phase-resolution", exact(resolution_of(PHASE_REACH)));
        if (1..len).contains(&window_reach) {
            // Where the stored points lie between ours, ours are dense enough for straight lines to meet them to 1e-4.
            let density = if laser == self.laser_wavenumber() { 1.0 } else { 2.0 };
            let len_without_zero_fill = (2 * window_reach).next_power_of_two();
            block.record_setting("resolution", exact(resolution_of(window_reach as f64)));
            block.record_setting("zero-fill", exact(density * transform_len as f64 / len_without_zero_fill as f64));
        }
        Ok(block)
    }
}
