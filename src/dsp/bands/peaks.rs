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

    /// With its widths, heights and area in other units. Its position and limits are left as they are.
    pub fn scaled(self, factors: Factors) -> Self {
        let scaled_errors = |errors: StandardErrors| StandardErrors {
            position: errors.position * factors.x,
            height: errors.height * factors.height,
            fwhm: errors.fwhm * factors.x,
            area: errors.area * factors.area,
        };
        let Details { base, noise, .. } = self.details;
        Self {
            position: self.position,
            height: self.height * factors.height,
            fwhm: self.fwhm * factors.x,
            area: self.area * factors.area,
            errors: self.errors.map(scaled_errors),
            prominence: self.prominence * factors.height,
            details: Details { base: base * factors.height, noise: noise * factors.height, ..self.details },
        }
    }
}

/// What the figures of a peak are multiplied by in a change of units.
#[derive(Clone, Copy)]
pub struct Factors {
    /// For a short distance along the axis.
    pub x: f64,
    pub height: f64,
    pub area: f64,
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
