//! Our spectrum beside the one that the vendor's program stored.

use super::opened::Dataset;
use crate::dsp::fourier::window::Window;
use crate::model::text::rounded;
use crate::model::{Note, NoteKind, Quantity, Result, Spectrum};
use crate::pipeline::values_on;
use crate::settings::Layers;

/// Above this absorbance a stored value is noise, or a vendor's stand-in for no light.
const OPAQUE: f64 = 2.0;
/// A stored result that nobody has touched agrees with ours better than this.
const MAX_UNEDITED_DISAGREEMENT: f64 = 1e-3;

impl Dataset {
    /// How far our result, with the file's own settings and `window`, is from a stored spectrum. For a
    /// single beam that is RMS over the peak; for a ratio, RMS where the absorbance is below 2.
    pub(crate) fn disagreement(&mut self, stored: &Spectrum, window: Option<&str>) -> Result<f64> {
        let mut layers = Layers::default();
        layers.chosen.insert("quantity".into(), stored.quantity.name().into());
        if let Some(window) = window {
            layers.chosen.insert("apodization".into(), window.into());
        }
        let ours = values_on(&self.process(&layers)?.spectrum, stored);
        let mut sum_of_squares = 0.0;
        let mut count = 0.0;
        for (ours, theirs) in ours.iter().zip(stored.values()) {
            let is_opaque = stored.quantity == Quantity::Absorbance && *theirs >= OPAQUE;
            if (ours - theirs).is_finite() && !is_opaque {
                sum_of_squares += (ours - theirs).powi(2);
                count += 1.0;
            }
        }
        let rms = f64::sqrt(sum_of_squares / count);
        Ok(if stored.quantity.is_ratio() { rms } else { rms / stored.highest() })
    }

    /// Says so if the result that the vendor's program shows is not what its interferogram gives.
    pub(super) fn check_stored_result(&mut self) {
        let candidates = self.vendor_spectra.iter().filter(|stored| stored.is_computed_here());
        let Some(stored) = candidates.max_by_key(|stored| stored.spectrum.quantity.is_ratio()).cloned() else { return };
        let name = &stored.name;
        let text = match self.disagreement(&stored.spectrum, None) {
            Ok(rms) if rms > MAX_UNEDITED_DISAGREEMENT => format!(
                "the stored {name} differs by {} RMS from what the interferogram gives, as if compensated or edited; --block {name} gives it",
                rounded(rms, 1)
            ),
            _ => return,
        };
        self.notes.push(Note::new(NoteKind::StoredResultDiffers, text));
    }

    /// Where the file does not name its window, takes the one that comes nearest to the stored spectrum.
    pub(super) fn find_window(&mut self) {
        if self.recorded_settings().contains_key("apodization") {
            return;
        }
        let stored = self.vendor_spectra.iter().find(|stored| stored.spectrum.quantity != Quantity::Phase);
        let Some(stored) = stored.cloned() else { return };
        let mut nearest_window = None;
        let mut least = f64::INFINITY;
        for (name, _) in Window::NAMES.into_iter().filter(|(_, window)| !matches!(window, Window::Legendre { .. })) {
            if let Ok(disagreement) = self.disagreement(&stored.spectrum, Some(name))
                && disagreement < least
            {
                nearest_window = Some(name);
                least = disagreement;
            }
        }
        let Some(window) = nearest_window else { return };
        self.sample.recorded_settings.insert("apodization".into(), window.into());
        let text = format!(
            "the file does not name its window; {window} comes nearest to the stored {}, within {}",
            stored.name,
            rounded(least, 1)
        );
        self.notes.push(Note::new(NoteKind::WindowGuessed, text));
    }
}
