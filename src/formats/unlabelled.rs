//! What the y of a spectrum is taken for where no word of its file says.

use super::reading::Evidence;
use super::shape::looks_like_percent_transmittance;
use crate::model::{Quantity, Scale, StoredQuantity};
use crate::settings::{Background, Settings};

/// It is intensity, unless it looks like %T. A spectrum that is to be divided by a background is intensity anyway.
pub fn guess_unlabelled(y: &[f64], settings: &Settings) -> (StoredQuantity, Evidence) {
    let is_a_beam =
        matches!(settings.background, Background::File(_)) || settings.quantity == Some(Quantity::SingleBeam);
    if !is_a_beam && looks_like_percent_transmittance(y) {
        let stored = StoredQuantity::on_scale(Quantity::Transmittance, Scale::Percent);
        return (stored, Evidence::Values("its bands hang from a baseline near 100"));
    }
    (Quantity::SingleBeam.into(), Evidence::Nothing)
}
