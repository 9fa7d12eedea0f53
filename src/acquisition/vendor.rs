//! Our spectrum beside the one that the vendor's program stored.

use super::Dataset;
use crate::dsp::window::Window;
use crate::model::text::rounded;
use crate::model::{Quantity, Result, Spectrum};
use crate::pipeline::values_on;
use crate::settings::Layers;

/// Above this absorbance a stored value is noise, or a vendor's stand-in for no light.
const OPAQUE: f64 = 2.0;

impl Dataset {
    /// How far our result, with the file's own settings and `window`, is from a stored spectrum. For a
    /// single beam that is RMS over the peak; for a ratio, RMS where the absorbance is below 2.
    pub(crate) fn disagreement(&mut self, stored: &Spectrum, window: Option<&str>) -> Result<f64> {
        let mut layers = Layers::default();
        layers.chosen.extend(
            [("quantity", Some(stored.quantity.name())), ("apodization", window)]
                .into_iter()
                .filter_map(|(name, value)| Some((name.into(), value?.into()))),
        );
        let ours = values_on(&self.process(&layers)?.outcome.spectrum, stored);
        let counts = |(ours, theirs): &(&f64, &f64)| {
            (*ours - *theirs).is_finite() && (stored.quantity != Quantity::Absorbance || **theirs < OPAQUE)
        };
        let (squares, count) = ours
            .iter()
            .zip(&stored.values)
            .filter(counts)
            .fold((0.0, 0.0), |(sum, count), (a, b)| (sum + (a - b).powi(2), count + 1.0));
        Ok((squares / count).sqrt()
            / if stored.quantity.is_ratio() { 1.0 } else { stored.values.iter().copied().fold(0.0, f64::max) })
    }

    /// Where the file does not name its window, takes the one that comes nearest to the stored spectrum.
    pub(super) fn find_window(&mut self) {
        let unnamed = !self.sample.data.contains_key("apodization");
        let Some((name, stored)) =
            self.stored.iter().find(|stored| unnamed && stored.1.quantity != Quantity::Phase).cloned()
        else {
            return;
        };
        let windows = Window::NAMES.iter().filter(|(_, window)| !matches!(window, Window::Legendre { .. }));
        let tried = windows.filter_map(|(window, _)| {
            Some((*window, self.disagreement(&stored, Some(window)).ok().filter(|error| error.is_finite())?))
        });
        if let Some((window, error)) = tried.min_by(|a, b| a.1.total_cmp(&b.1)) {
            self.sample.data.insert("apodization".into(), window.into());
            self.notes.push(format!(
                "the file does not name its window; {window} comes nearest to the stored {name}, within {}",
                rounded(error, 1)
            ));
        }
    }
}
