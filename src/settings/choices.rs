//! The settings whose value is one of a few words.

use std::path::PathBuf;

use super::syntax::{Syntax, choice};

choice!(
    /// What a text file holds.
    Kind { Interferogram = "interferogram", Spectrum = "spectrum" }
);
choice!(
    /// Which way the spectra or scans of a text file run.
    Layout { Columns = "columns", Rows = "rows" }
);
choice!(
    /// The character between a number's whole and fractional parts.
    Decimal { Point = "point", Comma = "comma" }
);
choice!(
    /// Whose habits to follow in the details that no other setting names.
    Convention { Standard = "standard", Opus = "opus", Omnic = "omnic" }
);
choice!(
    /// How lines are narrowed.
    NarrowingMethod { Derivative = "derivative", DerivativeFull = "derivative-full", Fourier = "fourier" }
);
choice!(
    /// How many sweeps of the mirror a record holds, end to end.
    SweepsPerRecord { Auto = "auto", One = "one", Two = "two" }
);
choice!(
    /// What a single beam is per: the unit that it was measured in, or that of the axis.
    Density { Wavenumber = "wavenumber", Axis = "axis" }
);
choice!(BaselineMethod { RubberBand = "rubber-band" });
choice!(PlotStyle { Braille = "braille", Blocks = "blocks", Ascii = "ascii" });

/// What the sample is divided by.
#[derive(Debug, Clone, PartialEq)]
pub enum Background {
    /// The one that came with the data, if any did.
    Own,
    None,
    File(PathBuf),
}

impl Syntax for Background {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(match text.trim().to_lowercase().as_str() {
            "auto" | "" => Self::Own,
            "none" | "off" => Self::None,
            _ => Self::File(text.into()),
        })
    }

    fn show(background: &Self) -> Option<String> {
        Some(match background {
            Self::Own => "auto".into(),
            Self::None => "none".into(),
            Self::File(path) => path.display().to_string(),
        })
    }
}
