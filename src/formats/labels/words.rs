//! A label as plain words, however its symbols are spelt.

/// How cm⁻¹ is written, in lower case and without `^`, braces and dollars. The last two are Origin's, and UTF-8 that
/// has been read as Windows-1252.
const PER_CENTIMETRE: [&str; 11] =
    ["1/cm", "cm-1", "cm 1", "cm_1", "cm.1", "cm -1", "cm(-1)", "cm**-1", "/cm", "cm\\+(-1)", "cmâ\u{81}»â¹"];
/// The word that stands for all of those.
pub const PER_CM: &str = "percm";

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
        self.are_among(&words_of(label))
    }

    pub(super) fn are_among(self, words: &[String]) -> bool {
        words.iter().any(|word| self.include(word))
    }

    pub(super) fn include(self, word: &str) -> bool {
        self.words.contains(&word) || self.stems.iter().any(|stem| word.starts_with(stem))
    }
}

/// `label` in lower case, with one spelling for µ, the minus sign and cm⁻¹.
pub fn in_plain_spelling(label: &str) -> String {
    let mut plain = label.to_lowercase().replace("âµ", "u").replace(['µ', 'μ'], "u").replace("⁻¹", "-1");
    plain = plain.replace(['−', '–'], "-").replace(['^', '{', '}', '$'], "");
    for spelling in PER_CENTIMETRE {
        plain = plain.replace(spelling, &format!(" {PER_CM} "));
    }
    plain
}

/// The runs of letters in `label`, in plain spelling.
pub fn words_of(label: &str) -> Vec<String> {
    let plain = in_plain_spelling(label);
    let words = plain.split(|character: char| !character.is_alphabetic());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}
