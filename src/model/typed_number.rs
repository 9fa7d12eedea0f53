//! A number and its unit, as people type them.

use super::text::quoted;

/// A finite number and the unit that was typed after it.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct NumberWithUnit {
    pub value: f64,
    /// In ASCII lower case, as `um` or `cm-1`; empty if there is none.
    pub unit: String,
}

impl NumberWithUnit {
    /// Splits text such as `0.833 µm` or `632,8 nm`. A comma that could as well mark thousands gives `None`.
    pub fn parse(text: &str) -> Option<Self> {
        Self::only_reading(text, |_| true).ok().flatten()
    }

    /// The reading of `text` that `fits`, if any. Fails if there are two, as there may be of `1,550`.
    pub fn only_reading(text: &str, fits: impl Fn(&Self) -> bool) -> Result<Option<Self>, String> {
        let plain = text.trim().replace('−', "-");
        let end_of_number = plain.find(|c: char| !(c.is_ascii_digit() || "+-.,eE".contains(c)));
        let (number, unit) = plain.split_at(end_of_number.unwrap_or(plain.len()));
        let reading = |spelling: &str| {
            let value = spelling.parse().ok().filter(|value: &f64| value.is_finite())?;
            Some(Self { value, unit: plain_spelling(unit) }).filter(&fits)
        };
        let (with_point, without_commas) = (number.replace(',', "."), number.replace(',', ""));
        let with_thousands = reading(&without_commas).filter(|_| has_marked_thousands(number));
        match (reading(&with_point), with_thousands) {
            (Some(_), Some(_)) => Err(format!(
                "the comma in {} could mark decimals or thousands; write {with_point} or {without_commas}",
                quoted(text)
            )),
            (with_decimals, with_thousands) => Ok(with_decimals.or(with_thousands)),
        }
    }
}

/// Whether `number` has commas, and all stand where they would if they marked thousands.
fn has_marked_thousands(number: &str) -> bool {
    let whole = number.trim_start_matches(['+', '-']).split('.').next().unwrap_or("");
    let Some((first, later)) = whole.split_once(',') else { return false };
    let is_group = |digits: &str| digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len()) && !first.starts_with('0') && later.split(',').all(is_group)
}

pub(super) fn plain_spelling(unit: &str) -> String {
    let plain =
        unit.trim().to_lowercase().replace(['µ', 'μ'], "u").replace("⁻¹", "-1").replace('^', "").replace('å', "a");
    match plain.strip_suffix('s').filter(|singular| singular.len() > 3).unwrap_or(&plain) {
        "1/cm" | "/cm" | "wavenumber" => "cm-1".into(),
        "micron" | "micrometer" | "micrometre" => "um".into(),
        "nanometer" | "nanometre" => "nm".into(),
        _ => plain,
    }
}
