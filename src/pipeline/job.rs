//! What the pipeline is given, and what it is asked to make of it.

use std::sync::Arc;

use super::coadd::Interferogram;
use crate::model::{Error, Quantity, Result, Slit, Spectrum, Unit};
use crate::settings::Settings;

/// The light of a sample or a background as it was measured, in either domain.
#[derive(Debug, Clone)]
pub enum Beam {
    Interferogram(Arc<Interferogram>),
    Spectrum(Arc<Spectrum>),
}

/// Beams are the same if they are the same allocation, which takes no time to tell.
impl PartialEq for Beam {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Interferogram(a), Self::Interferogram(b)) => Arc::ptr_eq(a, b),
            (Self::Spectrum(a), Self::Spectrum(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Beam {
    pub fn interferogram(&self) -> Option<&Interferogram> {
        match self {
            Self::Interferogram(interferogram) => Some(interferogram),
            Self::Spectrum(_) => None,
        }
    }

    /// What it is as a spectrum.
    fn quantity(&self) -> Quantity {
        match self {
            Self::Interferogram(_) => Quantity::SingleBeam,
            Self::Spectrum(spectrum) => spectrum.quantity,
        }
    }

    /// The unit of its axis as a spectrum.
    fn unit(&self) -> Unit {
        match self {
            Self::Interferogram(_) => Unit::Wavenumber,
            Self::Spectrum(spectrum) => spectrum.unit,
        }
    }
}

/// The data of one run of the pipeline, with every file read.
#[derive(Debug, Clone, PartialEq)]
pub struct Inputs {
    pub sample: Beam,
    pub background: Option<Beam>,
    /// The slit that the settings name.
    pub slit: Option<Slit>,
}

/// One run of the pipeline. Each stage picks from it what it needs.
pub struct Job<'a> {
    pub inputs: &'a Inputs,
    pub settings: &'a Settings,
    /// The quantity to deliver, with `auto` decided.
    pub quantity: Quantity,
    /// The unit to deliver it in, with `auto` decided. A bare width or range is in this unit.
    pub unit: Unit,
}

impl<'a> Job<'a> {
    /// Fails if the inputs cannot give the quantity that is asked for.
    pub fn new(inputs: &'a Inputs, settings: &'a Settings) -> Result<Self> {
        let given = inputs.sample.quantity();
        let has_background = inputs.background.is_some();
        let usual = if has_background && given == Quantity::SingleBeam { Quantity::Absorbance } else { given };
        let quantity = settings.quantity.unwrap_or(usual);
        if (quantity == Quantity::KubelkaMunk) != (given == Quantity::KubelkaMunk) {
            return Err(Error::Setting(format!(
                "Kubelka-Munk is given only as a file stores it, so {} is not turned into {}; leave out --quantity",
                given.name(),
                quantity.name()
            )));
        }
        if quantity.is_ratio() && !given.is_ratio() && !has_background {
            return Err(Error::Setting(format!(
                "{} needs a background; name one with --background, or say what a text file holds with --input-quantity",
                quantity.name()
            )));
        }
        if !quantity.is_ratio() && given != Quantity::SingleBeam && quantity != given {
            return Err(Error::Setting(format!(
                "the data are already {}, so their {} is not known",
                given.name(),
                quantity.name()
            )));
        }
        let unit = settings.unit.unwrap_or(inputs.sample.unit());
        Ok(Self { inputs, settings, quantity, unit })
    }

    /// The slit, with a bare width in the unit that is delivered.
    pub fn slit(&self) -> Option<Slit> {
        self.inputs.slit.as_ref().map(|slit| slit.with_default_unit(self.unit))
    }

    /// Whether the sample is to be divided by a background.
    pub fn divides(&self) -> bool {
        self.quantity.is_ratio() && self.inputs.background.is_some()
    }
}
