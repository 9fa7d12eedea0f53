//! What the settings and the instrument say about which scans may be co-added.

use crate::model::Instrument;
use crate::pipeline::scan::{Flaw, PreparedScan};
use crate::settings::Settings;

#[derive(Debug, Clone, Copy)]
pub struct Rules {
    /// Whether scans are left out at all.
    pub screens: bool,
    length_tolerance: Option<usize>,
    /// Whether a lost sample would have been noticed.
    is_gapless: bool,
}

/// Scans are compared only with others of their kind.
#[derive(Debug, Clone, Copy)]
pub struct ScanKind {
    pub len: usize,
    pub flaw: Option<Flaw>,
    is_resampled: bool,
}

impl ScanKind {
    pub fn of(scan: &PreparedScan) -> Self {
        Self { len: scan.len(), flaw: scan.flaw, is_resampled: scan.resampled_step.is_some() }
    }
}

impl Rules {
    pub fn of(settings: &Settings, instrument: &Instrument) -> Self {
        Self { screens: settings.screen, length_tolerance: settings.length_tolerance, is_gapless: instrument.gapless }
    }

    pub fn lengths_agree(&self, one: ScanKind, other: ScanKind) -> bool {
        let tolerance = if let Some(tolerance) = self.length_tolerance {
            tolerance
        } else if !self.screens {
            usize::MAX
        } else if one.is_resampled {
            // A lost sample shows in a laser or a position, so there the length is free to vary with the speed.
            one.len / 5
        } else if self.is_gapless {
            one.len / 50
        } else {
            0
        };
        one.len.abs_diff(other.len) <= tolerance
    }

    pub fn are_of_a_kind(&self, one: ScanKind, other: ScanKind) -> bool {
        self.lengths_agree(one, other) && (one.flaw == other.flaw || !self.screens)
    }
}
