//! What the words on an axis mean.

use crate::model::{Length, Quantity, Unit};

fn words(label: &str) -> Vec<String> {
    let plain = label
        .to_lowercase()
        .replace(['µ', 'μ'], "u")
        .replace("⁻¹", "-1")
        .replace(['−', '–'], "-")
        .replace(['^', '{', '}'], "");
    let plain = plain.replace("1/cm", " wavenumber ").replace("cm-1", " wavenumber ").replace("cm -1", " wavenumber ");
    plain.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a word of `label` is one of `whole` or begins with one of `stems`.
pub fn mentions(label: &str, whole: &[&str], stems: &[&str]) -> bool {
    words(label).iter().any(|word| whole.contains(&word.as_str()) || stems.iter().any(|stem| word.starts_with(stem)))
}

/// The unit that an x label names; an error if it names a spectral axis without a unit that we have.
pub fn unit(label: &str) -> Option<Result<Unit, String>> {
    let units: [(_, &[&str], &[&str]); 4] = [
        (Unit::Wavenumber, &["wn"], &["wavenum", "wellenzahl"]),
        (Unit::Nanometre, &["nm"], &["nanomet"]),
        (Unit::Micrometre, &["um"], &["micromet", "micron", "mikromet"]),
        (Unit::Terahertz, &["thz"], &["terahertz"]),
    ];
    let known = units.iter().find(|(_, whole, stems)| mentions(label, whole, stems)).map(|(unit, ..)| Ok(*unit));
    let other = || {
        mentions(
            label,
            &["ev", "mev", "hz", "ghz", "å", "lambda", "λ"],
            &["wavelength", "wellenl", "angstr", "freq", "energy"],
        )
    };
    known.or_else(|| other().then(|| Err(label.trim().into())))
}

/// For a label that names optical path difference, the length of one unit of it, if it gives one.
pub fn path_unit(label: &str) -> Option<Option<Length>> {
    let length =
        || words(label).iter().find_map(|word| (word != "a").then(|| format!("1{word}").parse().ok()).flatten());
    (mentions(label, &["opd", "retardation"], &[])
        || mentions(label, &["path"], &[]) && mentions(label, &[], &["diff"]))
    .then(length)
}

/// The quantity that a y label names.
pub fn quantity(label: &str) -> Option<Quantity> {
    let letter = match &words(label)[..] {
        [only] => only.clone(),
        _ => String::new(),
    };
    let quantities: [(_, _, &[&str], &[&str]); 6] = [
        (Quantity::Interferogram, "", &["ifg"], &["interferogram"]),
        (Quantity::Absorbance, "a", &["abs", "od"], &["absorban", "extinktion", "absorbanz"]),
        (Quantity::Transmittance, "t", &["trans"], &["transmi"]),
        (Quantity::Reflectance, "r", &["refl"], &["reflect", "reflex"]),
        (Quantity::Phase, "", &["phase"], &[]),
        (Quantity::SingleBeam, "", &["single", "intensity", "counts"], &[]),
    ];
    let named = quantities
        .iter()
        .find(|(_, short, whole, stems)| !letter.is_empty() && letter == *short || mentions(label, whole, stems));
    named.map(|(quantity, ..)| *quantity)
}

pub fn is_percent(label: &str) -> bool {
    label.contains('%') || mentions(label, &["percent", "pct"], &[])
}
