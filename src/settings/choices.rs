//! The values of processing settings that are more than a number.

use super::PhaseMethod;
use super::value::{Value, choice, number, value};
use crate::dsp::window::Window;
use crate::model::text::{exact, quoted};
use crate::model::{Unit, split_number};

choice!(
    /// What a text file holds.
    Kind { Interferogram = "interferogram", Spectrum = "spectrum" }
);
choice!(
    /// The character between a number's whole and fractional parts.
    Decimal { Point = "point", Comma = "comma" }
);
choice!(
    /// Whose habits to follow in the details that no other setting names.
    Convention { Standard = "standard", Opus = "opus", Omnic = "omnic" }
);
choice!(SelfDeconvolution { Derivative = "derivative", DerivativeFull = "derivative-full", Fourier = "fourier" });
choice!(Baseline { RubberBand = "rubber-band" });

/// How many times the shortest transform's length is used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ZeroFill(pub f64);

value!(
    ZeroFill,
    |text| number(text, "", "0.5 or a whole number from 1 to 256", |f| f == 0.5
        || f.fract() == 0.0 && (1.0..=256.0).contains(&f))
    .map(Self),
    |it| exact(it.0)
);

/// A stretch of the axis. Without a unit it is in the axis's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
    pub unit: Option<Unit>,
}

impl Span {
    /// Its ends in `unit`, lower first; `bare` is the unit that it has if it names none.
    pub fn ends(self, bare: Unit, unit: Unit) -> (f64, f64) {
        let [a, b] = [self.low, self.high].map(|x| self.unit.unwrap_or(bare).convert(x, unit));
        (a.min(b), a.max(b))
    }
}

fn parse_span(text: &str) -> Result<Span, String> {
    let ends = text.split_once(':').and_then(|(a, b)| split_number(a).zip(split_number(b)));
    let span = ends.and_then(|((a, first_unit), (b, unit))| {
        let named = if unit.is_empty() { None } else { Some(Unit::named(&unit)?) };
        (a != b && (first_unit.is_empty() || first_unit == unit)).then_some(Span {
            low: a.min(b),
            high: a.max(b),
            unit: named,
        })
    });
    span.ok_or_else(|| format!("{} is not a range; write two different ends, such as 400:4000 or 2:15um", quoted(text)))
}

value!(Span, |text| parse_span(text), |it| format!(
    "{}:{}{}",
    exact(it.low),
    exact(it.high),
    it.unit.map_or("", Unit::name)
));

/// The detector's response is undone as y ← gain·(y + quadratic·y²).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nonlinearity {
    pub quadratic: f64,
    pub gain: f64,
}

fn parse_nonlinearity(text: &str) -> Result<Nonlinearity, String> {
    let (quadratic, gain) = text.split_once(',').unwrap_or((text, "1"));
    Ok(Nonlinearity {
        quadratic: number(quadratic, "", "a number; write B or B,A for A·(y + B·y²)", |b| b.abs() < 1e100)?,
        gain: number(gain, "", "a gain above zero", |a| a > 0.0 && a < 1e100)?,
    })
}

value!(Nonlinearity, |text| parse_nonlinearity(text), |it| format!("{},{}", exact(it.quadratic), exact(it.gain)));

/// The wavenumber, in cm⁻¹, below which a scan holds only the drift of its source.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Brightness(pub f64);

value!(
    Brightness,
    |text| number(
        if matches!(text, "on" | "true") { "100" } else { text },
        "cm-1",
        "on, off or a number of cm⁻¹ from 0.01",
        |cutoff| (0.01..1e6).contains(&cutoff)
    )
    .map(Self),
    |it| exact(it.0)
);

choice!(PlotStyle { Braille = "braille", Blocks = "blocks", Ascii = "ascii" });

/// A factor that is near 1, as one that corrects a scale is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calibration(pub f64);

value!(
    Calibration,
    |text| number(text, "", "a factor from 0.5 to 2", |factor| (0.5..=2.0).contains(&factor)).map(Self),
    |it| exact(it.0)
);

/// How many times narrower lines are to become.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Narrowing(pub f64);

value!(
    Narrowing,
    |text| number(text, "", "a factor from 1 to 10", |factor| (1.0..=10.0).contains(&factor)).map(Self),
    |it| exact(it.0)
);

/// Frames a second.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FrameRate(pub f64);

value!(
    FrameRate,
    |text| number(text, "", "a number from 0.01 to 60", |rate| (0.01..=60.0).contains(&rate)).map(Self),
    |it| exact(it.0)
);

#[derive(Debug, Clone, PartialEq)]
pub enum Background {
    /// The one that came with the data, if any did.
    Own,
    None,
    File(std::path::PathBuf),
}

value!(
    Background,
    |text| Ok(match text.trim() {
        "auto" | "" => Self::Own,
        "none" | "off" => Self::None,
        _ => Self::File(text.into()),
    }),
    |it| match it {
        Self::Own => "auto".into(),
        Self::None => "none".into(),
        Self::File(path) => path.display().to_string(),
    }
);

/// The plain names that the setting `name` can take, if it has few.
pub fn choices_of(name: &str) -> Vec<&'static str> {
    fn names<T>(all: &[(&'static str, T)]) -> Vec<&'static str> {
        all.iter().map(|(name, _)| *name).collect()
    }
    match name {
        "apodization" => names(&Window::NAMES),
        "phase" => names(&PhaseMethod::NAMES),
        "self-deconvolve" => [vec!["off"], names(SelfDeconvolution::NAMES)].concat(),
        "baseline" => [vec!["off"], names(Baseline::NAMES)].concat(),
        "convention" => names(Convention::NAMES),
        "plot" => names(PlotStyle::NAMES),
        "brightness" => vec!["off", "100"],
        "screen" => vec!["true", "false"],
        _ => Vec::new(),
    }
}
