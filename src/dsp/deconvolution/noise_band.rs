//! How the noise of a spectrum is spread over the frequencies of its ripples.

use crate::model::{InstrumentFunction, Taper};

/// The noise of a transformed interferogram: shaped by the window, and absent beyond L.
#[derive(Debug, Clone, Copy)]
pub struct NoiseBand<'a> {
    /// L, in cycles a point of the spectrum.
    pub limit: f64,
    pub taper: &'a Taper,
}

impl<'a> NoiseBand<'a> {
    /// That of a spectrum with this instrument function, if its window is known.
    pub fn of(instrument_function: &'a InstrumentFunction) -> Option<Self> {
        let window = instrument_function.window.as_ref()?;
        Some(Self { limit: window.reach as f64 / window.transform_size as f64, taper: &window.taper })
    }
}

/// The noise's power at `frequency` cycles a point, over that at zero. Without a band the noise is white.
pub fn relative_noise_power(band: Option<NoiseBand>, frequency: f64) -> f64 {
    match band {
        None => 1.0,
        Some(band) if frequency < band.limit => band.taper.at(frequency / band.limit).powi(2),
        Some(_) => 0.0,
    }
}
