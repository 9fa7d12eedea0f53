//! The flags that did nothing to a dataset's result.

use super::opened::Dataset;
use super::sample_or_background::Contents;
use crate::model::{Note, NoteKind, Quantity, Scan};
use crate::pipeline::{Beam, ProcessedSpectrum, can_be_lowered_to};
use crate::settings::{Background, InputFacts, Key, Layer, Settings, notes_on};

impl Dataset {
    /// `background` is the one that is used, if any.
    pub(crate) fn facts(&self, settings: &Settings, background: Option<&Beam>) -> InputFacts {
        let background = background.filter(|_| settings.needs_background());
        let of_background = background.and_then(Beam::interferogram);
        let has_channel = |scan: &Scan| scan.reference.is_some() || scan.position.is_some();
        let is_resampled = match &self.sample.contents {
            Contents::Scans(scans) => scans.iter().any(has_channel),
            Contents::Recorded { .. } => true,
            Contents::Spectra(_) | Contents::ArrayRows(_) => false,
        };
        let background_scans =
            of_background.map_or(0, |coadded| coadded.screening.accepted + coadded.screening.rejected);
        InputFacts {
            format: self.format,
            has_series: self.has_series,
            is_spectrum: matches!(self.sample.contents, Contents::Spectra(_)),
            transforms_background: of_background.is_some(),
            reads_background: background.is_some() && matches!(settings.background, Background::File(_)),
            is_resampled,
            scans: self.sample.count().max(background_scans as usize),
        }
    }

    /// The notes on those of the `typed` flags that did nothing to `result`.
    pub(super) fn notes_on_flags(
        &self,
        typed: &Layer,
        settings: &Settings,
        facts: InputFacts,
        result: &ProcessedSpectrum,
    ) -> Vec<Note> {
        let quantity = result.spectrum.quantity;
        let divides = result.beam_before_division().is_some();
        let is_as_coarse = match (&self.sample.contents, settings.resolution) {
            (Contents::Spectra(spectra), Some(resolution)) => {
                !quantity.has_bands() || !can_be_lowered_to(&spectra[0], resolution)
            }
            _ => false,
        };
        let why_unused = |key: &Key| match key.name {
            "resolution" | "apodization" if is_as_coarse && !facts.transforms_background => {
                Some("the points of the spectrum are too far apart for that resolution, which can only be lowered")
            }
            "scale" if divides && !facts.is_spectrum && facts.transforms_background => Some("it cancels in a ratio"),
            _ => facts.unused(key, settings).or_else(|| settings.unused_for(key, quantity, divides)),
        };
        let mut notes = notes_on(typed, why_unused);
        if typed.get("quantity").is_some_and(|name| Settings::names_a_scale(name)) {
            let text = format!("the {} is given as a plain number, and never in percent or mAU", quantity.name());
            notes.push(Note::new(NoteKind::Percent, text));
        }
        if facts.is_spectrum
            && !is_as_coarse
            && settings.resolution.is_some()
            && typed.contains_key("resolution")
            && quantity != Quantity::Phase
        {
            let text = "the spectrum is blurred by the line shape of that resolution, on top of its own";
            notes.push(Note::new(NoteKind::ResolutionLowered, text));
        }
        notes
    }
}
