//! The three figures by which a window is judged, in words.

use crate::model::text::rounded;
use crate::snapshot::Snapshot;

/// Those of the line that the window in use gives, rounded for showing.
pub struct LineFigures {
    /// The FWHM in cm⁻¹.
    width: String,
    /// The largest side lobe, in percent of the peak.
    side_lobe: String,
    /// The noise over that with the boxcar.
    noise: String,
}

impl LineFigures {
    /// There are none unless an interferogram is being transformed.
    pub fn of(snapshot: &Snapshot) -> Option<Self> {
        let line_shape = snapshot.readouts.line_shape.as_ref()?;
        let max_path_difference = snapshot.processed()?.transform()?.geometry.length();
        Some(Self {
            width: rounded(line_shape.fwhm_times_length / max_path_difference, 3),
            side_lobe: rounded(100.0 * line_shape.side_lobe, 2),
            noise: rounded(line_shape.noise_factor, 2),
        })
    }

    pub fn in_brief(&self) -> String {
        format!("width {} cm⁻¹  lobe {}%", self.width, self.side_lobe)
    }

    pub fn in_full(&self) -> String {
        format!("width {} cm⁻¹  side lobe {}%  noise {}×", self.width, self.side_lobe, self.noise)
    }
}
