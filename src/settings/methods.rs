//! The text forms of the methods that take parameters.

use std::fmt;

use super::value::{Value, choose, name_and_parameters, number, value};
use crate::dsp::line_shape::{Goal, MAX_SOLVED_ORDER};
use crate::dsp::slit::Slit;
use crate::dsp::window::{MAX_LEGENDRE_ORDER, Window};
use crate::model::text::{exact, quoted};
use crate::model::{Length, Width, split_number};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Apodization {
    Fixed(Window),
    /// The Legendre window of this order whose x₀ meets a goal.
    Solved(u32, Goal),
}

fn parse_goal(name: &str, text: &str) -> Result<Goal, String> {
    match (
        name.trim(),
        split_number(text).filter(|(value, _)| *value > 0.0).as_ref().map(|(value, unit)| (*value, unit.as_str())),
    ) {
        ("lobe", Some((share @ ..1.0, ""))) => Ok(Goal::Lobe(share)),
        ("lobe", Some((percent @ ..100.0, "%"))) => Ok(Goal::Lobe(percent / 100.0)),
        ("width", Some((width, ""))) => Ok(Goal::Width(width)),
        ("width", Some((width, "cm-1"))) => Ok(Goal::Wavenumbers(width)),
        _ => Err("in place of x0 write lobe=5%, width=3.2cm-1, or width=0.7 for FWHM × L".into()),
    }
}

fn parse_apodization(text: &str) -> Result<Apodization, String> {
    let (name, parameters) = name_and_parameters(text);
    let parameters = match (choose(name, &Window::NAMES)?, parameters) {
        (window, None) => return Ok(Apodization::Fixed(window)),
        (Window::Legendre { .. }, Some(parameters)) => parameters,
        _ => return Err(format!("{name} takes no parameters")),
    };
    let (order, second) = parameters
        .split_once([',', ' '])
        .ok_or("write legendre:ORDER,X0, such as legendre:18,1.02 or legendre:18,lobe=5%")?;
    let most = if second.contains('=') { MAX_SOLVED_ORDER } else { MAX_LEGENDRE_ORDER };
    let even = |order: f64| order % 2.0 == 0.0 && (2.0..=f64::from(most)).contains(&order);
    let order = number(order, "", &format!("an even Legendre order from 2 to {most}"), even)? as u32;
    Ok(match second.split_once('=') {
        Some((name, goal)) => Apodization::Solved(order, parse_goal(name, goal)?),
        None => Apodization::Fixed(Window::Legendre {
            order,
            x0: number(second, "", "a Legendre x0 from 1 to 1000", |x0| (1.0..=1e3).contains(&x0))?,
        }),
    })
}

value!(Apodization, |text| parse_apodization(text), |it| match it {
    Self::Fixed(window) => window.to_string(),
    Self::Solved(order, Goal::Lobe(share)) => format!("legendre:{order},lobe={}", exact(*share)),
    Self::Solved(order, Goal::Width(width)) => format!("legendre:{order},width={}", exact(*width)),
    Self::Solved(order, Goal::Wavenumbers(width)) => format!("legendre:{order},width={}cm-1", exact(*width)),
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PhaseMethod {
    None,
    Magnitude,
    Linear,
    Mertz,
    /// With its number of passes.
    Forman(usize),
    FanXu,
    Stored,
}

impl PhaseMethod {
    pub const NAMES: [(&str, Self); 8] = [
        ("none", Self::None),
        ("magnitude", Self::Magnitude),
        ("linear", Self::Linear),
        ("mertz", Self::Mertz),
        ("forman", Self::Forman(1)),
        ("forman:3", Self::Forman(3)),
        ("fan-xu", Self::FanXu),
        ("stored", Self::Stored),
    ];
}

impl fmt::Display for PhaseMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Forman(passes @ 2..) => write!(f, "forman:{passes}"),
            plain => f.write_str(Self::NAMES.iter().find(|(_, method)| method == plain).map_or("", |(name, _)| name)),
        }
    }
}

value!(
    PhaseMethod,
    |text| match name_and_parameters(text) {
        ("forman", Some(passes)) => number(passes, "", "a number of passes from 1 to 20", |n| n.fract() == 0.0
            && (1.0..=20.0).contains(&n))
        .map(|passes| Self::Forman(passes as usize)),
        _ => choose(text, &Self::NAMES),
    },
    |it| it.to_string()
);

fn parse_monochromator(text: &str) -> Result<Slit, String> {
    let usage = "write monochromator:DISPERSION,SLIT,F-NUMBER, such as monochromator:60A/mm,0.25mm,4";
    let [dispersion, opening, f_number] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
        return Err(usage.into());
    };
    let per_mm: Length = dispersion.strip_suffix("/mm").ok_or(usage)?.parse()?;
    Ok(Slit::Monochromator {
        dispersion: crate::model::text::round_to(per_mm.cm() * 1e7, 14),
        opening: opening.parse()?,
        f_number: number(f_number.trim_start_matches("f/"), "", "an f-number from 0.5 to 1000", |f| {
            (0.5..=1e3).contains(&f)
        })?,
    })
}

fn parse_slit(text: &str) -> Result<Slit, String> {
    match name_and_parameters(text) {
        ("triangle", Some(width)) => Ok(Slit::Triangle(width.parse()?)),
        ("gaussian", Some(width)) => Ok(Slit::Gaussian(width.parse()?)),
        ("aperture", Some(angle)) => {
            number(angle, "mrad", "a half-angle above 0 and up to 500 mrad", |angle| angle > 0.0 && angle <= 500.0)
                .map(Slit::Aperture)
        }
        ("monochromator", Some(geometry)) => parse_monochromator(geometry),
        ("file", Some(path)) => Ok(Slit::Measured(path.into(), None)),
        _ => Err(format!(
            "{} is not a slit; write triangle:WIDTH, gaussian:WIDTH, aperture:MRAD, monochromator:DISPERSION,SLIT,F-NUMBER or file:PATH",
            quoted(text)
        )),
    }
}

value!(Slit, |text| parse_slit(text), |it| match it {
    Slit::Triangle(width) => format!("triangle:{width}"),
    Slit::Gaussian(width) => format!("gaussian:{width}"),
    Slit::Aperture(angle) => format!("aperture:{}", exact(*angle)),
    Slit::Monochromator { dispersion, opening, f_number } =>
        format!("monochromator:{}nm/mm,{opening},{}", exact(*dispersion), exact(*f_number)),
    Slit::Measured(path, _) => format!("file:{}", path.display()),
});

/// The shape that lines have of themselves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NaturalLine {
    pub gaussian: bool,
    pub width: Width,
}

value!(
    NaturalLine,
    |text| match name_and_parameters(text) {
        (shape @ ("lorentzian" | "gaussian"), Some(width)) =>
            Ok(Self { gaussian: shape == "gaussian", width: width.parse()? }),
        _ => Err(format!("{} is not a line shape; write lorentzian:FWHM or gaussian:FWHM", quoted(text))),
    },
    |it| format!("{}:{}", if it.gaussian { "gaussian" } else { "lorentzian" }, it.width)
);
