//! The syntax of the nonlinearity, in which a comma may part two numbers or be a decimal mark.

use super::syntax::{Syntax, number};
use crate::model::text::{exact, quoted};

/// How a detector's curved response is undone.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Nonlinearity {
    /// It is not.
    Off,
    /// As y ← gain·(y + quadratic·y²).
    Given { quadratic: f64, gain: f64 },
    /// With the quadratic term that the scans themselves show.
    Auto,
}

/// The two halves of text such as `-0,245` or `2,1`, if they are digits that could be one number with a decimal comma.
fn halves_of_decimal(text: &str) -> Option<(&str, &str)> {
    let (whole, fraction) = text.split_once(',')?;
    let is_one_number = fraction.starts_with(|character: char| character.is_ascii_digit())
        && format!("{whole}.{fraction}").parse::<f64>().is_ok();
    is_one_number.then_some((whole, fraction))
}

/// `pair`, which is known to be B and A, in a spelling that cannot be read as one number.
pub(super) fn unambiguous_pair(pair: &str) -> String {
    halves_of_decimal(pair).map_or(pair.into(), |(quadratic, gain)| format!("{quadratic}.0,{gain}"))
}

/// The texts of B and A. A comma may part them, or be the decimal mark of B.
fn split_pair(text: &str) -> Result<(&str, &str), String> {
    if let Some(pair) = text.split_once(';').or_else(|| text.split_once(", ")) {
        return Ok(pair);
    }
    match halves_of_decimal(text) {
        // Nobody gives B as -0, or A with a zero before it.
        Some((whole, fraction)) if whole == "-0" || fraction.starts_with('0') => Ok((text, "1")),
        Some((whole, fraction)) => Err(format!(
            "the comma in {} could mark decimals or part B from A; write {whole}.{fraction} for one number, or {whole}.0,{fraction} for two",
            quoted(text)
        )),
        None => Ok(text.split_once(',').unwrap_or((text, "1"))),
    }
}

impl Syntax for Nonlinearity {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "auto" => return Ok(Self::Auto),
            "off" | "none" | "no" | "false" | "all" | "" => return Ok(Self::Off),
            _ => {}
        }
        let (quadratic, gain) = split_pair(text.trim().trim_matches(['[', ']']))?;
        let expected = "a number; write auto, or B or B,A for A·(y + B·y²)";
        Ok(Self::Given {
            quadratic: number(quadratic, "", expected, |b| b.abs() < 1e100)?,
            gain: number(gain, "", "a gain above zero", |a| a > 0.0 && a < 1e100)?,
        })
    }

    fn show(curve: &Self) -> Option<String> {
        Some(match *curve {
            Self::Given { quadratic, gain } => unambiguous_pair(&format!("{},{}", exact(quadratic), exact(gain))),
            Self::Auto => "auto".into(),
            Self::Off => "off".into(),
        })
    }
}
