//! What the words on an axis or above a column mean.

use super::trace::UnitOrName;
use crate::model::{Length, Quantity, Unit};

/// What to look for among the words of a label, in lower case.
#[derive(Debug, Clone, Copy)]
pub struct Keywords<'a> {
    /// These must be a whole word.
    pub words: &'a [&'a str],
    /// These may be the beginning of a word.
    pub stems: &'a [&'a str],
}

impl<'a> Keywords<'a> {
    pub const fn whole_words(words: &'a [&'a str]) -> Self {
        Self { words, stems: &[] }
    }

    /// Whether `label` has any of them.
    pub fn occur_in(self, label: &str) -> bool {
        words_of(label).iter().any(|word| self.include(word))
    }

    fn include(self, word: &str) -> bool {
        self.words.contains(&word) || self.stems.iter().any(|stem| word.starts_with(stem))
    }
}

/// The runs of letters in `label`, in lower case. Every spelling of cm⁻¹ becomes the word `wavenumber`.
fn words_of(label: &str) -> Vec<String> {
    let mut plain = label
        .to_lowercase()
        .replace(['µ', 'μ'], "u")
        .replace("⁻¹", "-1")
        .replace(['−', '–'], "-")
        .replace(['^', '{', '}'], "");
    for spelling in ["1/cm", "cm-1", "cm -1"] {
        plain = plain.replace(spelling, " wavenumber ");
    }
    let words = plain.split(|character: char| !character.is_alphabetic());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

struct UnitName {
    unit: Unit,
    keywords: Keywords<'static>,
}

/// The first that fits a label is taken.
const UNIT_NAMES: [UnitName; 4] = [
    UnitName { unit: Unit::Wavenumber, keywords: Keywords { words: &["wn"], stems: &["wavenum", "wellenzahl"] } },
    UnitName { unit: Unit::Nanometre, keywords: Keywords { words: &["nm"], stems: &["nanomet"] } },
    UnitName {
        unit: Unit::Micrometre,
        keywords: Keywords { words: &["um"], stems: &["micromet", "micron", "mikromet"] },
    },
    UnitName { unit: Unit::Terahertz, keywords: Keywords { words: &["thz"], stems: &["terahertz"] } },
];

/// These show that an axis is spectral, but give no unit that we have.
const UNUSABLE_SPECTRAL_AXES: Keywords = Keywords {
    words: &["ev", "mev", "hz", "ghz", "å", "lambda", "λ"],
    stems: &["wavelength", "wellenl", "angstr", "freq", "energy"],
};

/// The one of our units that an x label names.
pub fn unit(label: &str) -> Option<Unit> {
    let name = UNIT_NAMES.iter().find(|name| name.keywords.occur_in(label))?;
    Some(name.unit)
}

/// The unit that an x label names, or else the label itself.
pub fn unit_or_name(label: &str) -> UnitOrName {
    unit(label).ok_or_else(|| label.trim().into())
}

/// Whether an x label names a spectral axis, in one of our units or not.
pub fn is_spectral_axis(label: &str) -> bool {
    unit(label).is_some() || UNUSABLE_SPECTRAL_AXES.occur_in(label)
}

/// Whether an x label names optical path difference.
pub fn is_path_difference(label: &str) -> bool {
    let in_one_word = Keywords::whole_words(&["opd", "retardation"]);
    let path = Keywords::whole_words(&["path"]);
    let difference = Keywords { words: &[], stems: &["diff"] };
    in_one_word.occur_in(label) || (path.occur_in(label) && difference.occur_in(label))
}

/// The length of one unit of x, if the label names optical path difference and gives its unit.
pub fn path_difference_unit(label: &str) -> Option<Length> {
    if !is_path_difference(label) {
        return None;
    }
    // A lone "a" is more likely part of "a.u." than the ångström.
    let mut words = words_of(label).into_iter().filter(|word| word != "a");
    words.find_map(|word| format!("1{word}").parse().ok())
}

struct QuantityName {
    quantity: Quantity,
    /// A letter that stands for it, but only in a label that has no other word.
    symbol: Option<&'static str>,
    keywords: Keywords<'static>,
}

/// The first that fits a label is taken.
const QUANTITY_NAMES: [QuantityName; 6] = [
    QuantityName {
        quantity: Quantity::Interferogram,
        symbol: None,
        keywords: Keywords { words: &["ifg"], stems: &["interferogram"] },
    },
    QuantityName {
        quantity: Quantity::Absorbance,
        symbol: Some("a"),
        keywords: Keywords { words: &["abs", "od"], stems: &["absorban", "extinktion", "absorbanz"] },
    },
    QuantityName {
        quantity: Quantity::Transmittance,
        symbol: Some("t"),
        keywords: Keywords { words: &["trans"], stems: &["transmi"] },
    },
    QuantityName {
        quantity: Quantity::Reflectance,
        symbol: Some("r"),
        keywords: Keywords { words: &["refl"], stems: &["reflect", "reflex"] },
    },
    QuantityName { quantity: Quantity::Phase, symbol: None, keywords: Keywords::whole_words(&["phase"]) },
    QuantityName {
        quantity: Quantity::SingleBeam,
        symbol: None,
        keywords: Keywords::whole_words(&["single", "intensity", "counts"]),
    },
];

/// The quantity that a y label names.
pub fn quantity(label: &str) -> Option<Quantity> {
    let words = words_of(label);
    let is_symbol = |name: &QuantityName| name.symbol.is_some_and(|symbol| words == [symbol]);
    let name = QUANTITY_NAMES.iter().find(|name| is_symbol(name) || name.keywords.occur_in(label))?;
    Some(name.quantity)
}

/// Whether a y label says that its values are in percent.
pub fn is_percent(label: &str) -> bool {
    label.contains('%') || Keywords::whole_words(&["percent", "pct"]).occur_in(label)
}
