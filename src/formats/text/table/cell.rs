//! One cell of a line: a number, perhaps with a label before it and a unit after it, or else text.

/// The units that may have a prefix, and that are known even in a cell of their own.
const BASE_UNITS: [&str; 7] = ["V", "A", "W", "s", "m", "Hz", "AU"];
/// Each with its power of ten.
const PREFIXES: [(&str, i32); 8] =
    [("p", -12), ("n", -9), ("u", -6), ("µ", -6), ("μ", -6), ("m", -3), ("k", 3), ("M", 6)];
const OTHER_UNITS: [&str; 6] = ["%", "%T", "%R", "cm-1", "cm⁻¹", "1/cm"];
/// In characters. What follows a number and is longer makes it text.
const MAX_UNIT_LEN: usize = 8;
const MAX_LABEL_LEN: usize = 40;

#[derive(Debug, Clone, Copy, Default)]
pub struct Cell<'a> {
    /// All of it, without quotes and padding.
    pub text: &'a str,
    /// It may be NaN, but not infinite.
    pub number: Option<f64>,
    /// The `A0` of `A0:512`.
    pub label: &'a str,
    /// The `mV` of `12.5 mV`.
    pub unit: &'a str,
}

impl<'a> Cell<'a> {
    /// `read_number` knows how the file writes its numbers.
    pub fn of(text: &'a str, read_number: impl Fn(&str) -> Option<f64>) -> Self {
        let plain = Self { text, number: read_number(text), ..Self::default() };
        if plain.number.is_some() || text.is_empty() {
            return plain;
        }
        let (label, after_label) = split_off_label(text);
        let (digits, unit) = split_off_unit(after_label);
        match read_number(digits) {
            Some(number) => Self { text, number: Some(number), label, unit },
            None => plain,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_text(&self) -> bool {
        self.number.is_none() && !self.is_empty()
    }

    /// Its number in the unit `wanted`, if it is a number and its own unit differs only by a prefix.
    pub fn in_unit(&self, wanted: &str) -> Option<f64> {
        let number = self.number?;
        if are_same(self.unit, wanted) || number.is_nan() {
            return Some(number);
        }
        let (own, other) = (PrefixedUnit::of(self.unit), PrefixedUnit::of(wanted));
        (own.base == other.base).then(|| number * 10_f64.powi(own.power - other.power))
    }
}

/// Whether two labels or units are equal. Nearly all are empty, and `==` on those took two thirds of the time to read a
/// file, since glibc's memcmp is slow on the dangling pointer of an empty string.
pub fn are_same(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.bytes().zip(other.bytes()).all(|(one, other)| one == other)
}

pub struct PrefixedUnit<'a> {
    pub base: &'a str,
    /// The power of ten that the prefix stands for.
    power: i32,
}

impl<'a> PrefixedUnit<'a> {
    pub fn of(unit: &'a str) -> Self {
        let with_prefix = PREFIXES.iter().filter(|_| !unit.is_empty()).find_map(|(prefix, power)| {
            let base = unit.strip_prefix(prefix).filter(|base| BASE_UNITS.contains(base))?;
            Some(Self { base, power: *power })
        });
        with_prefix.unwrap_or(Self { base: unit, power: 0 })
    }
}

fn split_off_label(text: &str) -> (&str, &str) {
    let Some((label, rest)) = text.split_once([':', '=']) else { return ("", text) };
    // Some plotters want `>` before a label.
    let label = label.trim_start_matches('>').trim();
    let is_of_a_label = |character: char| character.is_alphanumeric() || " _-()[]".contains(character);
    let is_label =
        label.starts_with(char::is_alphabetic) && label.len() <= MAX_LABEL_LEN && label.chars().all(is_of_a_label);
    if is_label { (label, rest.trim_start()) } else { ("", text) }
}

fn split_off_unit(text: &str) -> (&str, &str) {
    let known = OTHER_UNITS.iter().find_map(|unit| text.strip_suffix(unit));
    let digits =
        known.unwrap_or_else(|| text.trim_end_matches(|character: char| character.is_alphabetic() || character == '°'));
    let unit = &text[digits.len()..];
    // A lone e is what is left of an exponent.
    let is_unit = unit.chars().count() <= MAX_UNIT_LEN && !unit.eq_ignore_ascii_case("e");
    if is_unit { (digits.trim_end(), unit) } else { (text, "") }
}

/// Gives each number the label and the unit that a separator has parted from it, as in `A0: 512 mV`.
pub fn join_labels_and_units(cells: &mut [Cell]) {
    for index in 0..cells.len() {
        if cells[index].number.is_none() {
            continue;
        }
        if let Some(next) = cells.get(index + 1).map(|next| next.text)
            && cells[index].unit.is_empty()
            && (BASE_UNITS.contains(&PrefixedUnit::of(next).base) && next != "A" || OTHER_UNITS.contains(&next))
        {
            cells[index].unit = next;
        }
        let label = match &cells[..index] {
            [.., label, mark] if matches!(mark.text, ":" | "=") && label.is_text() => Some(label.text),
            [.., label] if label.is_text() => label.text.strip_suffix([':', '=']),
            _ => None,
        };
        if let Some(label) = label.filter(|label| label.starts_with(char::is_alphabetic)) {
            cells[index].label = label;
        }
    }
}
