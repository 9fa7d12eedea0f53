//! What the label of an x axis means.

use super::words::{Keywords, PER_CM, in_plain_spelling, words_of};
use crate::model::{Length, Unit};

/// The unit of an x axis, or else the file's name for one that is not among our spectral units.
pub type UnitOrName = Result<Unit, String>;

#[derive(Debug, Clone, PartialEq)]
pub enum AxisKind {
    Spectral(UnitOrName),
    /// Only a unit of length, which is most often that of a wavelength.
    BareLength(Unit),
    /// A position, which is most often a mirror's, but may be a monochromator's or a band's.
    Position(Option<Unit>),
    /// Optical path difference.
    PathDifference,
    /// How far something has moved. The path difference may be that, or twice that, or more.
    Travel,
    Time,
    /// A count of samples or rows.
    Index,
}

const UNIT_WORDS: [(Unit, Keywords); 4] = [
    (Unit::Wavenumber, Keywords::whole_words(&[PER_CM])),
    (Unit::Nanometre, Keywords { words: &["nm"], stems: &["nanomet"] }),
    (Unit::Micrometre, Keywords { words: &["um"], stems: &["micromet", "micron", "mikromet"] }),
    (Unit::Terahertz, Keywords { words: &["thz"], stems: &["terahertz"] }),
];
const WAVENUMBER: Keywords =
    Keywords { words: &["wn", "wno", "wavenr"], stems: &["wavenum", "wellenzahl", "ramanshift", "波数"] };
const WAVELENGTH: Keywords = Keywords {
    words: &["lambda", "λ", "wl", "wvl", "onde", "onda"],
    stems: &["wavelen", "wellenl", "波長", "波长"],
};
/// These show that an axis is spectral, but give no unit that we have.
const OTHER_SPECTRAL_AXES: Keywords =
    Keywords { words: &["ev", "mev", "hz", "khz", "mhz", "ghz", "å"], stems: &["angstr", "freq", "energy"] };
const TRAVEL: Keywords = Keywords { words: &["weg", "disp"], stems: &["displac", "travel", "distanc", "verschieb"] };
const POSITION: Keywords = Keywords { words: &["pos", "stage", "mirror", "encoder"], stems: &["position"] };
const TIME: Keywords = Keywords {
    words: &["time", "timestamp", "zeit", "temps", "tiempo", "tempo", "delay", "elapsed", "millis", "micros", "epoch"],
    stems: &["second", "millisec", "microsec", "sekunde"],
};
/// These mean time in a label that has no word but them and [`BESIDE_A_UNIT`].
const TIME_SYMBOLS: Keywords = Keywords::whole_words(&["t", "s", "sec", "ms", "us", "usec", "ns", "ps", "fs", "min"]);
const LENGTH_SYMBOLS: Keywords = Keywords::whole_words(&["mm", "cm"]);
const BESIDE_A_UNIT: Keywords = Keywords::whole_words(&["x", "z", "d", "in", "axis"]);
const INDEX: Keywords = Keywords::whole_words(&["index", "idx", "point", "sequence", "pixel", "unnamed"]);
const INDEX_SYMBOLS: Keywords =
    Keywords::whole_words(&["points", "no", "nr", "row", "id", "sample", "samples", "number"]);
/// A time, a position or a count with one of these is a setting of the instrument, and no axis.
const SETTINGS: Keywords =
    Keywords::whole_words(&["integration", "exposure", "collection", "dwell", "constant", "start", "total", "of"]);

/// The words of `label`, less each unit that belongs to a number, as in `laser 633 nm`. The unit of a range, as in
/// `1000-2500 nm`, is kept. With them comes whether any was left out.
fn words_about_axis(label: &str) -> (Vec<String>, bool) {
    let plain = in_plain_spelling(label);
    let mut words = Vec::new();
    let mut states_a_value = false;
    let mut unread = plain.as_str();
    while let Some(start) = unread.find(char::is_alphabetic) {
        let (before, from_word) = unread.split_at(start);
        let len = from_word.find(|character: char| !character.is_alphabetic()).unwrap_or(from_word.len());
        let (word, after) = from_word.split_at(len);
        let is_unit = UNIT_WORDS.iter().any(|(_, names)| names.include(word)) || OTHER_SPECTRAL_AXES.include(word);
        let ends_range = words.last().is_some_and(|last| last == "to");
        if is_unit && !ends_range && is_one_number(before, words.is_empty()) {
            states_a_value = true;
        } else {
            words.push(word.to_string());
        }
        unread = after;
    }
    (words, states_a_value)
}

/// Whether the text `between` two words ends in a number that is neither the end of a range nor part of the first
/// word, as the 2 of `x2 nm` is.
fn is_one_number(between: &str, is_at_start: bool) -> bool {
    let with_number = between.trim_end();
    let before_number = with_number.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
    let has_number = with_number[before_number.len()..].contains(|character: char| character.is_ascii_digit());
    let before_dash = before_number.trim_end().strip_suffix(['-', '~', '…']).map(str::trim_end);
    let ends_range = before_dash.is_some_and(|text| text.ends_with(|character: char| character.is_ascii_digit()));
    has_number && !ends_range && (is_at_start || !before_number.is_empty())
}

fn unit_among(words: &[String]) -> Option<Unit> {
    UNIT_WORDS.iter().find(|(_, names)| names.are_among(words)).map(|(unit, _)| *unit)
}

/// Whether `words` have one of `symbols`, and nothing else of weight.
fn are_only(symbols: Keywords, words: &[String]) -> bool {
    symbols.are_among(words) && words.iter().all(|word| symbols.include(word) || BESIDE_A_UNIT.include(word))
}

/// What an axis with that `label` is.
pub fn axis_kind(label: &str) -> Option<AxisKind> {
    let (words, states_a_value) = words_about_axis(label);
    let has = |word: &str| words.iter().any(|own| own == word);
    let unit = unit_among(&words);
    let unusable = || AxisKind::Spectral(Err(label.trim().into()));

    let names_difference = words.iter().any(|word| word.starts_with("diff"));
    if has("opd") || has("retardation") || has("gangunterschied") || has("path") && names_difference {
        return Some(AxisKind::PathDifference);
    }
    let is_number_of_waves = (has("nombre") || has("número") || has("numero")) && (has("onde") || has("onda"));
    if WAVENUMBER.are_among(&words)
        || is_number_of_waves
        || has("wave") && has("number")
        || has("raman") && has("shift")
    {
        let has_other_unit = unit.map_or(has("m") || has("mm"), |unit| unit != Unit::Wavenumber);
        return Some(if has_other_unit { unusable() } else { AxisKind::Spectral(Ok(Unit::Wavenumber)) });
    }
    let is_named_spectral = WAVELENGTH.are_among(&words) || OTHER_SPECTRAL_AXES.are_among(&words);
    match unit {
        Some(unit) if is_named_spectral || !unit.is_wavelength() => return Some(AxisKind::Spectral(Ok(unit))),
        None if states_a_value => return None,
        None if is_named_spectral => return Some(unusable()),
        _ => {}
    }
    // PS and MS are more often samples than times.
    let has_symbol_as_written =
        words.iter().any(|word| TIME_SYMBOLS.include(word) && label.replace(['µ', 'μ'], "u").contains(word));
    if SETTINGS.are_among(&words) && unit.is_none() {
        None
    } else if TRAVEL.are_among(&words) || are_only(LENGTH_SYMBOLS, &words) {
        Some(AxisKind::Travel)
    } else if POSITION.are_among(&words) {
        Some(if LENGTH_SYMBOLS.are_among(&words) { AxisKind::Travel } else { AxisKind::Position(unit) })
    } else if let Some(unit) = unit {
        Some(AxisKind::BareLength(unit))
    } else if TIME.are_among(&words) || are_only(TIME_SYMBOLS, &words) && has_symbol_as_written {
        Some(AxisKind::Time)
    } else {
        (INDEX.are_among(&words) || are_only(INDEX_SYMBOLS, &words)).then_some(AxisKind::Index)
    }
}

impl AxisKind {
    /// Its unit as the axis of a spectrum, if it can be one.
    pub fn spectral_unit(&self) -> Option<UnitOrName> {
        match self {
            Self::Spectral(unit) => Some(unit.clone()),
            Self::BareLength(unit) | Self::Position(Some(unit)) => Some(Ok(*unit)),
            _ => None,
        }
    }
}

/// Whether an axis with that `label` can be a spectrum's.
pub fn may_be_spectral(label: &str) -> bool {
    axis_kind(label).is_some_and(|kind| kind.spectral_unit().is_some())
}

/// The one of our units that an x label names.
pub fn unit(label: &str) -> Option<Unit> {
    axis_kind(label)?.spectral_unit()?.ok()
}

/// The unit that an x label names, or else the label itself.
pub fn unit_or_name(label: &str) -> UnitOrName {
    unit(label).ok_or_else(|| label.trim().into())
}

/// The length that a label gives as its unit.
pub fn length_unit(label: &str) -> Option<Length> {
    let words = words_of(label);
    if let Some(unit) = unit_among(&words).filter(|unit| unit.is_wavelength()) {
        return format!("1{}", unit.name()).parse().ok();
    }
    let symbol = words.iter().find(|word| matches!(word.as_str(), "mm" | "cm" | "m" | "å"))?;
    format!("1{symbol}").parse().ok()
}
