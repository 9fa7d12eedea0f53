//! Comparing the spectrum with a pinned one, or with the vendor's.

use std::sync::Arc;

use crate::console::state::State;
use crate::model::{Error, Result};
use crate::snapshot::CompareWith;

impl State {
    /// Draws that spectrum behind the present one, or none.
    pub(super) fn set_comparison(&mut self, compare_with: Option<CompareWith>) {
        self.compare_with = compare_with;
        self.subtracts = false;
        self.request_readouts();
    }

    /// Pins the spectrum. If there is a second one already, changes between both traces and their difference.
    pub(super) fn pin_or_subtract(&mut self) -> Result<()> {
        let Some(curve) = self.shown.spectrum() else {
            return Err(Error::Data("there is no spectrum to pin yet".into()));
        };
        if self.compare_with.is_some() {
            self.subtracts = !self.subtracts;
            self.request_readouts();
            return Ok(());
        }
        let pinned = CompareWith::Pinned(Arc::clone(&curve.spectrum));
        self.pinned_settings = self.shown.settings.processing();
        self.tell("pinned; change a setting to compare, c shows the difference, C drops it");
        self.set_comparison(Some(pinned));
        Ok(())
    }

    pub(super) fn toggle_vendor_spectrum(&mut self) {
        if self.latest.source.vendor_spectra.is_empty() {
            self.tell("this source stores no spectrum of the vendor's beside its interferogram");
        } else if matches!(self.compare_with, Some(CompareWith::Vendor)) {
            self.set_comparison(None);
        } else {
            self.set_comparison(Some(CompareWith::Vendor));
        }
    }
}
