//! Reading a text as a command would.

use crate::formats::block::Content;
use crate::formats::document::Document;
use crate::formats::recognise::parse;
use crate::formats::trace::Trace;
use crate::model::{Result, Scan};
use crate::settings::Settings;

/// `flags` are pairs of a name and a value.
pub fn read(file: impl AsRef<[u8]>, flags: &[(&str, &str)]) -> Result<Document> {
    let mut settings = Settings::default();
    for (name, value) in flags {
        settings.set(name, value)?;
    }
    parse(file.as_ref(), &settings)
}

#[track_caller]
pub fn traces_of(document: &Document) -> &[Trace] {
    let Content::Traces(traces) = &document.blocks[0].content else { panic!("not a spectrum: {:?}", document.reading) };
    traces
}

#[track_caller]
pub fn scans_of(document: &Document) -> &[Scan] {
    let Content::Scans(stored) = &document.blocks[0].content else { panic!("not scans: {:?}", document.reading) };
    &stored.scans
}

#[track_caller]
pub fn trace_in(file: impl AsRef<[u8]>) -> Trace {
    traces_of(&read(file, &[]).unwrap())[0].clone()
}

#[track_caller]
pub fn scans_in(text: &str) -> Vec<Scan> {
    scans_of(&read(text, &[]).unwrap()).to_vec()
}

#[track_caller]
pub fn refusal_of(text: &str) -> String {
    read(text, &[]).map(|document| document.reading).unwrap_err().to_string()
}

/// All that the user is told of reading it, one note a line.
pub fn said_of(document: &Document) -> String {
    document.cautions().iter().chain(&document.blocks[0].notes).map(|note| format!("{note}\n")).collect()
}
