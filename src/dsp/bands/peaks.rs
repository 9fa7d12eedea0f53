//! A row of a peak table.

use crate::model::Interval;

/// A band of a spectrum. Its position and width are in the unit of the axis.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Peak {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub area: f64,
    /// Only a peak that was fitted has them.
    pub errors: Option<StandardErrors>,
    /// How far it stands above the higher of the valleys that part it from higher ground.
    pub prominence: f64,
    pub details: Details,
}

/// How a peak was measured.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Details {
    /// Its area is taken between these, or it was fitted between them.
    pub limits: Interval,
    /// What it stands on at its top.
    pub base: f64,
    /// The RMS noise of one point there.
    pub noise: f64,
    /// Whether next to no light passes there.
    pub is_saturated: bool,
}

impl Peak {
    /// The columns of a peak table.
    pub const COLUMN_NAMES: [&str; 4] = ["position", "height", "fwhm", "area"];

    /// In the order of those columns.
    pub fn in_columns(&self) -> [f64; 4] {
        [self.position, self.height, self.fwhm, self.area]
    }

    /// Whether it is a line that the points between its limits can hold, as one that was fitted need not be.
    pub fn lies_within_its_limits(&self) -> bool {
        let limits = self.details.limits;
        self.height > 0.0 && limits.contains(self.position) && self.fwhm < limits.width()
    }

    /// With its heights and its area multiplied by these factors.
    pub fn scaled(self, height_factor: f64, area_factor: f64) -> Self {
        let scaled_errors = |errors: StandardErrors| StandardErrors {
            height: errors.height * height_factor,
            area: errors.area * area_factor,
            ..errors
        };
        let Details { base, noise, .. } = self.details;
        Self {
            height: self.height * height_factor,
            area: self.area * area_factor,
            errors: self.errors.map(scaled_errors),
            prominence: self.prominence * height_factor,
            details: Details { base: base * height_factor, noise: noise * height_factor, ..self.details },
            ..self
        }
    }
}

/// The standard error of each figure of a fitted peak, in that figure's unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StandardErrors {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub area: f64,
}

impl StandardErrors {
    /// In the order of [`Peak::COLUMN_NAMES`].
    pub fn in_columns(self) -> [f64; 4] {
        [self.position, self.height, self.fwhm, self.area]
    }
}
