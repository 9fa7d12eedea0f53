//! `centerburst window`

use super::messages::{CommandResult, Failure, print};
use crate::dsp::fourier::line_shape::LineShape;
use crate::dsp::fourier::window::Window;
use crate::model::RESOLUTION_TIMES_PATH;
use crate::model::text::rounded;
use crate::pipeline::PreparedWindow;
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
    fn row(&self, window: &str) -> Result<String, Failure> {
        let mut settings = Settings::default();
        for (name, value) in [("apodization", window), ("resolution", &self.resolution)] {
            settings.set(name, value).map_err(|error| Failure::Usage(error.to_string()))?;
        }
        let length = RESOLUTION_TIMES_PATH / settings.resolution.unwrap_or(4.0);
        let prepared = PreparedWindow::of(settings.apodization, length)?;
        let LineShape { fwhm_times_length: width, side_lobe, noise_factor: noise, .. } = LineShape::of(&prepared.taper);
        let name = prepared.window.to_string();
        let in_wavenumbers = rounded(width / length, 4);
        Ok(format!("{name:<24} {width:>8.4} {in_wavenumbers:>10} {side_lobe:>10.5} {noise:>7.4}"))
    }

    pub fn run(self) -> CommandResult {
        let mut windows: Vec<&str> = self.windows.iter().map(String::as_str).collect();
        if windows.is_empty() {
            windows.extend(Window::NAMES.map(|(name, _)| name));
        }
        let mut lines =
            vec![format!("{:<24} {:>8} {:>10} {:>10} {:>7}", "window", "FWHM×L", "FWHM/cm⁻¹", "side lobe", "noise")];
        for window in windows {
            lines.push(self.row(window)?);
        }
        print(lines)
    }
}
