//! `centerburst window`

use super::{Done, Failure, print};
use crate::dsp::line_shape::LineShape;
use crate::dsp::window::Window;
use crate::model::text::rounded;
use crate::pipeline::window_for;
use crate::settings::Settings;

/// Give the line width, largest side lobe and noise factor of apodization windows
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  centerburst window\n  centerburst window boxcar legendre:16,lobe=5% --resolution 2"
)]
pub struct Arguments {
    /// Windows, as --apodization takes them; without any, all
    #[arg(value_name = "WINDOW")]
    windows: Vec<String>,
    /// The resolution, as 0.9/L, for the widths in cm⁻¹
    #[arg(long, value_name = "CM-1", default_value = "4")]
    resolution: String,
}

impl Arguments {
    pub fn run(self) -> Done {
        let mut lines =
            vec![format!("{:<24} {:>8} {:>10} {:>10} {:>7}", "window", "FWHM×L", "FWHM/cm⁻¹", "side lobe", "noise")];
        for name in
            if self.windows.is_empty() { Window::NAMES.map(|(name, _)| name.into()).into() } else { self.windows }
        {
            let mut settings = Settings::default();
            settings
                .set("apodization", &name)
                .and(settings.set("resolution", &self.resolution))
                .map_err(|error| Failure::Usage(error.to_string()))?;
            let length = 0.9 / settings.resolution.map_or(4.0, |resolution| resolution.0);
            let (window, taper) = window_for(settings.apodization, length)?;
            let LineShape { width, side_lobe, noise, .. } = LineShape::of(&taper);
            lines.push(format!(
                "{:<24} {width:>8.4} {:>10} {side_lobe:>10.5} {noise:>7.4}",
                window.to_string(),
                rounded(width / length, 4)
            ));
        }
        print(lines)
    }
}
