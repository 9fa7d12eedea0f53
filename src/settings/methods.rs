//! The methods that take parameters, written `name:a,b`.

use std::fmt;

use super::syntax::{Syntax, choose, names_of, number};
use crate::dsp::fourier::line_shape::{LegendreGoal, MAX_SOLVED_ORDER};
use crate::dsp::fourier::window::{MAX_LEGENDRE_ORDER, Window};
use crate::model::text::{exact, quoted, round_to};
use crate::model::{Length, NumberWithUnit, Slit, Width};

/// A method as it was typed.
struct TypedMethod<'a> {
    /// In lower case.
    name: String,
    /// What follows the colon.
    parameters: Option<&'a str>,
}

impl<'a> TypedMethod<'a> {
    fn of(text: &'a str) -> Self {
        let text = text.trim();
        let (name, parameters) =
            text.split_once([':', ' ', '=']).map_or((text, None), |(name, rest)| (name, Some(rest)));
        Self { name: name.to_lowercase(), parameters: parameters.map(|rest| rest.trim_start_matches([':', ' '])) }
    }

    /// Its name as the one of `names` that it stands for, if any.
    fn name_among(&self, names: &[&'static str]) -> Option<&'static str> {
        let table: Vec<_> = names.iter().map(|name| (*name, *name)).collect();
        choose(&self.name, &table).ok()
    }
}

/// The window that is asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Apodization {
    Fixed(Window),
    /// The Legendre window of this order whose x₀ meets a goal.
    Solved {
        order: u32,
        goal: LegendreGoal,
    },
}

fn parse_goal(name: &str, text: &str) -> Result<LegendreGoal, String> {
    let usage = "in place of x0 write lobe=5%, width=3.2cm-1, or width=0.7 for FWHM × L";
    let NumberWithUnit { value, unit } = NumberWithUnit::parse(text).filter(|typed| typed.value > 0.0).ok_or(usage)?;
    match (name.trim().to_lowercase().as_str(), unit.as_str()) {
        ("lobe", "") if value < 1.0 => Ok(LegendreGoal::SideLobe(value)),
        ("lobe", "%") if value < 100.0 => Ok(LegendreGoal::SideLobe(value / 100.0)),
        ("width", "") => Ok(LegendreGoal::FwhmTimesLength(value)),
        ("width", "cm-1") => Ok(LegendreGoal::FwhmInWavenumbers(value)),
        _ => Err(usage.into()),
    }
}

fn parse_legendre(parameters: &str) -> Result<Apodization, String> {
    let usage = "write legendre:ORDER,X0, such as legendre:18,1.02 or legendre:18,lobe=5%";
    let (order, x0_or_goal) = parameters.split_once([',', ';', ' ']).ok_or(usage)?;
    let highest = if x0_or_goal.contains('=') { MAX_SOLVED_ORDER } else { MAX_LEGENDRE_ORDER };
    let allowed = |order: f64| order % 2.0 == 0.0 && (2.0..=f64::from(highest)).contains(&order);
    let order = number(order, "", &format!("an even Legendre order from 2 to {highest}"), allowed)? as u32;
    if let Some((name, goal)) = x0_or_goal.split_once('=') {
        return Ok(Apodization::Solved { order, goal: parse_goal(name, goal)? });
    }
    let x0 = number(x0_or_goal, "", "a Legendre x0 from 1 to 1000", |x0| (1.0..=1e3).contains(&x0))?;
    Ok(Apodization::Fixed(Window::Legendre { order, x0 }))
}

impl Syntax for Apodization {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        // A window's name may have spaces, so the whole text is tried first.
        let unknown = match choose(text, &Window::NAMES) {
            Ok(window) => return Ok(Self::Fixed(window)),
            Err(unknown) => unknown,
        };
        let TypedMethod { name, parameters } = TypedMethod::of(text);
        match (choose(&name, &Window::NAMES), parameters) {
            (Ok(Window::Legendre { .. }), Some(parameters)) => parse_legendre(parameters),
            (Ok(_), _) if text.contains(':') => Err(format!("{name} takes no parameters")),
            (Err(unknown_name), _) if text.contains(':') => Err(unknown_name),
            _ => Err(unknown),
        }
    }

    fn show(apodization: &Self) -> Option<String> {
        Some(match *apodization {
            Self::Fixed(window) => window.to_string(),
            Self::Solved { order, goal } => match goal {
                LegendreGoal::SideLobe(share) => format!("legendre:{order},lobe={}", exact(share)),
                LegendreGoal::FwhmTimesLength(width) => format!("legendre:{order},width={}", exact(width)),
                LegendreGoal::FwhmInWavenumbers(width) => format!("legendre:{order},width={}cm-1", exact(width)),
            },
        })
    }

    fn choices() -> Vec<&'static str> {
        names_of(&Window::NAMES)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PhaseMethod {
    None,
    Magnitude,
    Linear,
    Mertz,
    Forman {
        passes: usize,
    },
    FanXu,
    /// The background's phase.
    Stored,
}

impl PhaseMethod {
    pub const NAMES: [(&str, Self); 8] = [
        ("none", Self::None),
        ("magnitude", Self::Magnitude),
        ("linear", Self::Linear),
        ("mertz", Self::Mertz),
        ("forman", Self::Forman { passes: 1 }),
        ("forman:3", Self::Forman { passes: 3 }),
        ("fan-xu", Self::FanXu),
        ("stored", Self::Stored),
    ];

    /// Whether it needs the phase, at the phase resolution, from the samples around ZPD.
    pub fn measures_phase(self) -> bool {
        !matches!(self, Self::None | Self::Magnitude)
    }
}

impl fmt::Display for PhaseMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Forman { passes: passes @ 2.. } = self {
            return write!(f, "forman:{passes}");
        }
        let named = Self::NAMES.iter().find(|(_, method)| method == self);
        f.write_str(named.map_or("", |(name, _)| name))
    }
}

impl Syntax for PhaseMethod {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        let typed = TypedMethod::of(text);
        let Some(passes) = typed.parameters.filter(|_| typed.name == "forman") else {
            return choose(text, &Self::NAMES);
        };
        let allowed = |passes: f64| passes.fract() == 0.0 && (1.0..=20.0).contains(&passes);
        let passes = number(passes, "", "a number of passes from 1 to 20", allowed)?;
        Ok(Self::Forman { passes: passes as usize })
    }

    fn show(method: &Self) -> Option<String> {
        Some(method.to_string())
    }

    fn choices() -> Vec<&'static str> {
        names_of(&Self::NAMES)
    }
}

fn parse_monochromator(parameters: &str) -> Result<Slit, String> {
    let usage = "write monochromator:DISPERSION,SLIT,F-NUMBER, such as monochromator:60A/mm,0.25mm,4";
    // Semicolons leave the commas free to be decimal marks.
    let separator = if parameters.contains(';') { ';' } else { ',' };
    let parameters = parameters.to_lowercase();
    let parameters: Vec<&str> = parameters.split(separator).map(str::trim).collect();
    let [dispersion, opening, f_number] = parameters[..] else { return Err(usage.into()) };
    let per_mm: Length = dispersion.strip_suffix("/mm").ok_or(usage)?.parse()?;
    let f_number = f_number.trim_start_matches("f/");
    Ok(Slit::Monochromator {
        dispersion: round_to(per_mm.cm() * 1e7, 14),
        opening: opening.parse()?,
        f_number: number(f_number, "", "an f-number from 0.5 to 1000", |f| (0.5..=1e3).contains(&f))?,
    })
}

impl Syntax for Slit {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        let typed = TypedMethod::of(text);
        let name = typed.name_among(&["triangle", "gaussian", "aperture", "monochromator", "file"]);
        match (name.unwrap_or(""), typed.parameters) {
            ("triangle", Some(width)) => Ok(Self::Triangle(width.parse()?)),
            ("gaussian", Some(width)) => Ok(Self::Gaussian(width.parse()?)),
            ("aperture", Some(angle)) => {
                let allowed = |angle| angle > 0.0 && angle <= 500.0;
                number(angle, "mrad", "a half-angle above 0 and up to 500 mrad", allowed).map(Self::Aperture)
            }
            ("monochromator", Some(parameters)) => parse_monochromator(parameters),
            ("file", Some(path)) => Ok(Self::Measured { file: path.into(), profile: None }),
            _ => Err(format!(
                "{} is not a slit; write triangle:WIDTH, gaussian:WIDTH, aperture:MRAD, monochromator:DISPERSION,SLIT,F-NUMBER or file:PATH",
                quoted(text)
            )),
        }
    }

    fn show(slit: &Self) -> Option<String> {
        Some(match slit {
            Self::Triangle(width) => format!("triangle:{width}"),
            Self::Gaussian(width) => format!("gaussian:{width}"),
            Self::Aperture(angle) => format!("aperture:{}", exact(*angle)),
            Self::Monochromator { dispersion, opening, f_number } => {
                format!("monochromator:{}nm/mm,{opening},{}", exact(*dispersion), exact(*f_number))
            }
            Self::Measured { file, .. } => format!("file:{}", file.display()),
        })
    }
}

/// The shape that lines have of themselves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NaturalLine {
    /// Otherwise it is Lorentzian.
    pub is_gaussian: bool,
    /// Its FWHM.
    pub width: Width,
}

impl Syntax for NaturalLine {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        let typed = TypedMethod::of(text);
        match (typed.name_among(&["lorentzian", "gaussian"]).unwrap_or(""), typed.parameters) {
            ("lorentzian", Some(width)) => Ok(Self { is_gaussian: false, width: width.parse()? }),
            ("gaussian", Some(width)) => Ok(Self { is_gaussian: true, width: width.parse()? }),
            _ => Err(format!("{} is not a line shape; write lorentzian:FWHM or gaussian:FWHM", quoted(text))),
        }
    }

    fn show(line: &Self) -> Option<String> {
        let shape = if line.is_gaussian { "gaussian" } else { "lorentzian" };
        Some(format!("{shape}:{}", line.width))
    }
}
