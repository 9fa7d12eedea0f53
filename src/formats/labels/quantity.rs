//! What the label of a y axis means. It may also be, or hold, the name of a sample.

use super::words::{Keywords, in_plain_spelling, words_of};
use crate::model::Quantity::{
    self, Absorbance, Interferogram, KubelkaMunk, Phase, Reflectance, SingleBeam, Transmittance,
};
use crate::model::{Scale, StoredQuantity};

/// How surely a label names its quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// The word is as likely part of a name, as in `trans-stilbene`.
    Doubtful,
    /// An abbreviation among other words, as in `film abs`.
    Likely,
    Firm,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NamedQuantity {
    pub stored: StoredQuantity,
    pub strength: Strength,
}

/// Words for one quantity.
struct Names {
    quantity: Quantity,
    keywords: Keywords<'static>,
    /// What they are worth beside words that are not [`FILLERS`]. Without such words they are firm.
    in_a_name: Option<Strength>,
}

const fn names(
    quantity: Quantity,
    words: &'static [&'static str],
    stems: &'static [&'static str],
    in_a_name: Option<Strength>,
) -> Names {
    Names { quantity, keywords: Keywords { words, stems }, in_a_name }
}

const FIRM: Option<Strength> = Some(Strength::Firm);
const LIKELY: Option<Strength> = Some(Strength::Likely);
const DOUBTFUL: Option<Strength> = Some(Strength::Doubtful);

/// The first that fits a label is taken.
const NAMES: [Names; 16] = [
    names(KubelkaMunk, &[], &["kubelka"], FIRM),
    names(Absorbance, &["mau", "mabs"], &["absorban", "assorban", "extinktion", "吸光度"], FIRM),
    names(Interferogram, &["ifg"], &["interferogram"], FIRM),
    names(SingleBeam, &["counts"], &[], FIRM),
    names(Transmittance, &[], &["transmittan", "transmitan", "trasmittan", "transmissivit", "透过率", "透過率"], FIRM),
    names(Reflectance, &[], &["reflectan", "réflectan", "reflectivit", "反射率"], FIRM),
    names(SingleBeam, &["intensity", "intensität", "singlebeam"], &[], FIRM),
    names(Absorbance, &["abs", "od", "mod", "absorption", "extinction"], &[], LIKELY),
    names(Transmittance, &["transm"], &["transmission"], LIKELY),
    names(Reflectance, &["refl"], &["reflection", "reflexion"], LIKELY),
    names(Transmittance, &["trans"], &[], DOUBTFUL),
    names(KubelkaMunk, &["km"], &[], None),
    names(Phase, &["phase"], &[], None),
    names(Absorbance, &["a"], &[], None),
    names(Transmittance, &["t"], &[], None),
    names(Reflectance, &["r"], &[], None),
];

/// Words that go with a quantity, and are no part of a sample's name.
const FILLERS: Keywords = Keywords {
    words: &["y", "in", "au", "arb", "pct", "rad", "deg", "mean", "raw", "norm", "per", "percm", "nm", "um", "thz"],
    stems: &["unit", "percent", "value", "spectr", "radian", "degree", "fraction", "normali", "arbitrar"],
};
/// With one of these, `transmission` or `reflection` is about the apparatus or the sample.
const APPARATUS: Keywords =
    Keywords::whole_words(&["cell", "mode", "fluid", "oil", "geometry", "accessory", "grating"]);
/// A ratio with one of these is on a logarithmic scale of its own.
const LOGARITHMS: Keywords = Keywords::whole_words(&["log", "lg", "ln", "db"]);

/// Formulas, and names of several words. They are in lower case, and without spaces and brackets.
const PHRASES: [(Quantity, &[&str]); 3] = [
    (
        Absorbance,
        &["log1/r", "log1/t", "log101/r", "log101/t", "lg1/r", "lg1/t", "-logr", "-logt", "-log10r", "-log10t"],
    ),
    (Absorbance, &["opticaldensity"]),
    (SingleBeam, &["singlebeam", "single-beam", "singlechannel"]),
];
/// Kubelka-Munk's function, as a whole label.
const KUBELKA_MUNK_SYMBOLS: [&str; 5] = ["k-m", "k/m", "k/s", "fr", "fr∞"];

/// `label` in plain spelling, without the `a.u.` whose first letter would pass for absorbance.
fn without_arbitrary_units(label: &str) -> String {
    in_plain_spelling(label).replace("a.u", " au").replace("a. u", " au")
}

/// The quantity that a y label names, with its scale if the label gives that.
pub fn quantity(label: &str) -> Option<NamedQuantity> {
    let plain = without_arbitrary_units(label);
    let compact = plain.replace([' ', '(', ')', '[', ']', '_'], "");
    let firmly = |stored: StoredQuantity| Some(NamedQuantity { stored, strength: Strength::Firm });
    if let Some((quantity, _)) =
        PHRASES.iter().find(|(_, phrases)| phrases.iter().any(|phrase| compact.contains(phrase)))
    {
        return firmly((*quantity).into());
    }
    if KUBELKA_MUNK_SYMBOLS.contains(&compact.as_str()) && plain.contains(['-', '/', '(']) {
        return firmly(KubelkaMunk.into());
    }

    // In capitals it is a plastic too.
    if label.trim() == "ABS" {
        return Some(NamedQuantity { stored: Absorbance.into(), strength: Strength::Likely });
    }

    let words = words_of(&plain);
    let named = by_words(&plain, &words);
    if let Some(quantity) = by_percent_symbol(&plain)
        && named.is_none_or(|named| named.stored.quantity != Absorbance || named.strength != Strength::Firm)
    {
        return firmly(StoredQuantity::on_scale(quantity, Scale::Percent));
    }
    match named {
        Some(named) if named.stored.quantity.has_dips() && LOGARITHMS.are_among(&words) => None,
        // A percentage of nothing that is named is most often one of the light that passes.
        None if is_percent(&plain) && words.iter().all(|word| FILLERS.include(word)) => {
            let stored = StoredQuantity::on_scale(Transmittance, Scale::Percent);
            Some(NamedQuantity { stored, strength: Strength::Likely })
        }
        named => named,
    }
}

fn by_words(plain: &str, words: &[String]) -> Option<NamedQuantity> {
    NAMES.iter().filter(|names| names.keywords.are_among(words)).find_map(|names| {
        let is_alone = words.iter().all(|word| names.keywords.include(word) || FILLERS.include(word));
        // A1 and T2 are as likely a well, a pin or a time.
        let is_numbered_letter = names.keywords.words.iter().any(|word| word.len() == 1)
            && plain.contains(|character: char| character.is_ascii_digit());
        let strength = match names.in_a_name {
            _ if is_alone && is_numbered_letter => Strength::Doubtful,
            _ if is_alone => Strength::Firm,
            Some(Strength::Likely) if APPARATUS.are_among(words) => Strength::Doubtful,
            in_a_name => in_a_name?,
        };
        let scale = match names.quantity {
            Transmittance | Reflectance if is_percent(plain) => Some(Scale::Percent),
            Absorbance if Keywords::whole_words(&["mau", "mabs", "mod"]).are_among(words) => Some(Scale::Milli),
            _ => None,
        };
        Some(NamedQuantity { stored: StoredQuantity { quantity: names.quantity, scale }, strength })
    })
}

/// The ratio whose letter stands beside a percent sign, as in `%T`, `% R` and `T (%)`.
fn by_percent_symbol(plain: &str) -> Option<Quantity> {
    let quantity_of = |word: Option<&str>| match word? {
        "t" => Some(Transmittance),
        "r" => Some(Reflectance),
        _ => None,
    };
    let ends_word = |character: char| !character.is_alphanumeric();
    plain.match_indices('%').find_map(|(index, _)| {
        let word_after = plain[index + 1..].trim_start().split(ends_word).next();
        let word_before = plain[..index].trim_end_matches([' ', '(', '[', '/', '_']).rsplit(ends_word).next();
        // The t of `5% t-butanol` is part of a name.
        let begins_name = plain[index + 1..].trim_start().get(1..).is_some_and(|rest| rest.starts_with('-'));
        quantity_of(word_after.filter(|_| !begins_name)).or(quantity_of(word_before))
    })
}

/// Whether a label says that its values are in percent. A sign after a number, as in `5% PEG` or `2 wt%`, gives a
/// concentration.
fn is_percent(plain: &str) -> bool {
    let is_of_values = |index: usize| {
        let before = plain[..index].trim_end_matches([' ', '.']);
        let before = ["wt", "vol", "mol", "at", "w/w", "v/v"]
            .iter()
            .fold(before, |text, by| text.strip_suffix(by).map_or(text, |_| "0"));
        !before.ends_with(|character: char| character.is_ascii_digit())
    };
    plain.match_indices('%').any(|(index, _)| is_of_values(index))
        || Keywords { words: &["pct", "prozent"], stems: &["percent"] }.occur_in(plain)
}

/// Whether `label` only says what y is, and so holds no sample's name.
pub fn is_only_a_label(label: &str) -> bool {
    let is_of_a_label = |word: &String| {
        let is_of_a_phrase =
            ["single", "beam", "channel", "log", "munk", "optical", "density"].contains(&word.as_str());
        is_of_a_phrase || FILLERS.include(word) || NAMES.iter().any(|names| names.keywords.include(word))
    };
    let words = words_of(&without_arbitrary_units(label));
    let is_unit =
        words.iter().all(|word| FILLERS.include(word)) && !label.contains(|character: char| character.is_ascii_digit());
    is_unit || quantity(label).is_some_and(|named| named.strength == Strength::Firm) && words.iter().all(is_of_a_label)
}
