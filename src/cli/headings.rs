//! The headings of a table of several spectra.

use std::collections::BTreeSet;

use crate::formats::export::{Column, Format};
use crate::model::text::{counted, quoted};
use crate::model::{Caption, Note, NoteKind};
use crate::settings::choose;

/// The most names that a note lists.
const MAX_LISTED_NAMES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Name,
    Time,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct LabelFlag {
    /// Head each spectrum's column with its name or its time, and not with its number
    #[arg(long, value_name = "name|time", value_parser = |text: &str| choose(text, &[("name", Label::Name), ("time", Label::Time)]))]
    pub label: Option<Label>,
}

impl LabelFlag {
    /// Heads each of `columns` from its one of `captions`, if that is asked for. Gives what the user should know.
    pub fn apply(&self, columns: &mut [Column], captions: &[Caption], format: Format) -> Option<Note> {
        if matches!(format, Format::Npy | Format::Svg) {
            return self.label.map(|_| {
                Note::new(NoteKind::FlagUnused, "--label has no effect: only CSV and JCAMP-DX have headings")
            });
        }
        let Some(label) = self.label else { return note_on_names(captions).filter(|_| columns.len() > 1) };
        let mut headings = BTreeSet::new();
        let mut unlabelled = columns.len();
        for (number, (column, caption)) in (1..).zip(columns.iter_mut().zip(captions)) {
            let heading = match label {
                Label::Name => Some(caption.name.clone()).filter(|name| !name.is_empty()),
                Label::Time => caption.time.map(|time| time.to_string()),
            };
            let Some(heading) = heading else { continue };
            let is_new = headings.insert(heading.clone());
            column.name = if is_new { heading } else { format!("{heading}_{number}") };
            unlabelled -= 1;
        }
        let what = if label == Label::Name { "name" } else { "time" };
        let text = format!("--label has no effect on {}, for which no {what} is known", counted(unlabelled, "column"));
        (unlabelled > 0).then(|| Note::new(NoteKind::FlagUnused, text))
    }
}

/// The numbered headings do not show which sample is which.
fn note_on_names(captions: &[Caption]) -> Option<Note> {
    let names: Vec<String> = captions.iter().take(MAX_LISTED_NAMES).map(|caption| quoted(&caption.name)).collect();
    let more = if captions.len() > names.len() { " and so on" } else { "" };
    let text = format!("the spectra are {}{more}; --label name heads the columns so", names.join(", "));
    captions.iter().any(|caption| !caption.name.is_empty()).then(|| Note::new(NoteKind::PartChosen, text))
}
