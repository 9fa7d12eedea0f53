//! The spectrum of the light in a scene: its source, and what the filter, air, sample and detector make of it.
//!
//! Wavenumbers, written ν, are in cm⁻¹.

use std::f64::consts::{LN_2, LN_10};

use super::scene::{Absorber, AbsorptionLine, Band, Filter, Scene};

/// hc/k in cm·K.
const SECOND_RADIATION_CONSTANT: f64 = 1.438_776_877;
/// The power that sets how steeply the detector's response falls at the ends of its band.
const BAND_EDGE_STEEPNESS: i32 = 10;
/// A weaker response counts as none, which saves adding up the lines there.
const NEGLIGIBLE_RESPONSE: f64 = 1e-12;

/// What the detector sees through the empty beam, on an arbitrary scale.
pub fn empty_beam(scene: &Scene, wavenumber: f64) -> f64 {
    let response = detector_response(scene.detector.band, wavenumber);
    if wavenumber <= 0.0 || response < NEGLIGIBLE_RESPONSE {
        return 0.0;
    }
    let filter_depth = scene.filter.as_ref().map_or(0.0, |filter| optical_depth(filter, wavenumber));
    let air_depth = LN_10 * absorbance(scene.air.as_ref(), wavenumber);
    let transmittance = (-filter_depth - air_depth).exp();
    black_body(scene.source.temperature, wavenumber) * response * transmittance
}

/// The share of the light that the sample lets through.
pub fn sample_transmittance(scene: &Scene, wavenumber: f64) -> f64 {
    (-LN_10 * absorbance(scene.sample.as_ref(), wavenumber)).exp()
}

/// Planck's law without its constant factor: ν³ / (exp(hcν/kT) − 1), with T in kelvin.
fn black_body(temperature: f64, wavenumber: f64) -> f64 {
    wavenumber.powi(3) / (SECOND_RADIATION_CONSTANT * wavenumber / temperature).exp_m1()
}

/// exp(−(low/ν)¹⁰ − (ν/high)¹⁰): near 1 within the band, and 1/e at its ends.
fn detector_response(band: Band, wavenumber: f64) -> f64 {
    let low_cutoff = (band.low / wavenumber).powi(BAND_EDGE_STEEPNESS);
    let high_cutoff = (wavenumber / band.high).powi(BAND_EDGE_STEEPNESS);
    (-low_cutoff - high_cutoff).exp()
}

/// −ln of the filter's transmittance: 4 ln 2 ((λ − centre) / width)², with λ = 1/ν.
fn optical_depth(filter: &Filter, wavenumber: f64) -> f64 {
    let widths_from_centre = (1.0 / wavenumber - filter.centre.cm()) / filter.width.cm();
    4.0 * LN_2 * widths_from_centre.powi(2)
}

fn absorbance(absorber: Option<&Absorber>, wavenumber: f64) -> f64 {
    let Some(absorber) = absorber else { return 0.0 };
    let of_lines: f64 = absorber.lines.iter().map(|line| lorentzian(line, wavenumber)).sum();
    absorber.baseline + of_lines
}

/// peak / (1 + (2 (ν − centre) / width)²)
fn lorentzian(line: &AbsorptionLine, wavenumber: f64) -> f64 {
    let half_widths_from_centre = 2.0 * (wavenumber - line.centre) / line.width;
    line.peak_absorbance / (1.0 + half_widths_from_centre.powi(2))
}
