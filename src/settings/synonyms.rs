//! Other names for the values of settings: vendors' abbreviations, and what textbooks call them.

/// Each name of ours, with its synonyms in the form that [`spelling_key`] gives.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("boxcar", &["box", "bx", "rect", "rectangle", "rectangular", "none", "off"]),
    ("triangular", &["tr", "triangle", "bartlett"]),
    // Hamming's window has the same two terms, 0.54 and 0.46.
    ("happ-genzel", &["hg", "hamming"]),
    ("hann", &["hanning", "vonhann"]),
    ("blackman-harris-3", &["b3", "bh3", "blackmanharris3term", "3termblackmanharris"]),
    ("blackman-harris-4", &["b4", "bh4", "blackmanharris4term", "4termblackmanharris"]),
    ("norton-beer-weak", &["nbw", "nbweak", "weaknortonbeer", "beernortonweak"]),
    ("norton-beer-medium", &["nbm", "nbmedium", "mediumnortonbeer", "beernortonmedium"]),
    ("norton-beer-strong", &["nbs", "nbstrong", "strongnortonbeer", "beernortonstrong"]),
    ("triangle", &["triangular"]),
    ("gaussian", &["gauss"]),
    ("lorentzian", &["lorentz"]),
    ("none", &["off", "no"]),
    ("magnitude", &["pw"]),
    ("mertz", &["ml"]),
    ("absorbance", &["a", "ab", "abs", "od", "log1r", "log1t"]),
    ("transmittance", &["t", "tr", "trans", "transmission"]),
    ("reflectance", &["r", "refl", "reflection"]),
    (
        "%T",
        &["t%", "%transmittance", "transmittance%", "%transmission", "percenttransmittance", "transmittancepercent"],
    ),
    ("%R", &["r%", "%reflectance", "reflectance%", "percentreflectance", "reflectancepercent"]),
    ("single-beam", &["sb", "singlechannel", "intensity", "counts"]),
    ("interferogram", &["ifg"]),
    ("kubelka-munk", &["km"]),
    ("cm-1", &["1cm", "wavenumber", "wavenumbers", "wn"]),
    ("um", &["micron", "microns", "micrometer", "micrometers", "micrometre", "micrometres"]),
    ("nm", &["nanometer", "nanometers", "nanometre", "nanometres"]),
    ("thz", &["terahertz"]),
    ("point", &[".", "dot", "period"]),
    ("comma", &[","]),
    ("one", &["1"]),
    ("two", &["2"]),
    ("columns", &["column"]),
    ("rows", &["row"]),
];

/// `text` in lower case, without the spaces and marks between its words. A lone mark stays.
pub fn spelling_key(text: &str) -> String {
    let lower = text.trim().to_lowercase();
    let key: String = lower.chars().filter(|character| character.is_alphanumeric() || *character == '%').collect();
    if key.is_empty() { lower } else { key }
}

/// Whether `key` is a synonym of our `name`.
pub fn is_synonym(key: &str, name: &str) -> bool {
    SYNONYMS.iter().any(|(ours, synonyms)| *ours == name && synonyms.contains(&key))
}
