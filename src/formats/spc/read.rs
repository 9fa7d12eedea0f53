//! Reading an SPC file as one block, of interferograms or of spectra.

use super::header::{Header, Layout, begins_with_header};
use super::log::{LogEntry, read_log};
use super::traces::read_traces;
use crate::dsp::fourier::window::Window;
use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::formats::reading::Evidence;
use crate::formats::trace::{AxisAndValues, Trace};
use crate::formats::unlabelled::guess_unlabelled;
use crate::model::{Quantity, Result, StoredQuantity};

pub const FORMAT: FileFormat =
    FileFormat { name: "spc", title: "SPC", reader: Reader::Binary { recognises: begins_with_header, read } };

fn read(file: Bytes, hints: Hints) -> Result<Document> {
    let header = Header::read(file)?;
    let mut document = Document { caption: header.caption(file), ..Document::default() };
    let traces = read_traces(file, &header, &mut document.notes)?;
    let log = match header.layout {
        Layout::New => read_log(file),
        Layout::Old => Vec::new(),
    };
    document.blocks.push(match header.quantity() {
        Some(Quantity::Interferogram) => interferograms(traces, &header, &log),
        Some(quantity) => spectra(traces, &header, quantity.into()),
        None => {
            let of_percent = header.bare_percent().map(|stored| (stored, Evidence::Name("percent".into())));
            let (guess, evidence) = of_percent.unwrap_or_else(|| guess_unlabelled(&traces[0].values, hints.settings));
            spectra(traces, &header, document.reading.guess_quantity(guess, evidence, hints.settings))
        }
    });
    for entry in log {
        document.add_parameter(entry.name, entry.value);
    }
    Ok(document)
}

fn spectra(traces: Vec<AxisAndValues>, header: &Header, y: StoredQuantity) -> Block {
    let labelled = |AxisAndValues { axis, values }| Trace::new(axis, values, header.unit(), y);
    Block::of_traces("spectrum", traces.into_iter().map(labelled).collect())
}

fn interferograms(traces: Vec<AxisAndValues>, header: &Header, log: &[LogEntry]) -> Block {
    let axis = traces[0].axis.clone();
    let signals = traces.into_iter().map(|trace| trace.values);
    let mut block = Block::of_scans("interferogram", Scans::numbered(signals, Some(axis)));
    if let Some(folding_limit) = header.folding_limit() {
        block.record_step(0.5 / folding_limit);
    }
    if let Some(window) = window_in(log) {
        block.record_setting("apodization", window);
    }
    block
}

/// Our name for the window that the log names, if we have it.
fn window_in(log: &[LogEntry]) -> Option<String> {
    let entry = log.iter().find(|entry| entry.name.eq_ignore_ascii_case("apodization"))?;
    let name = entry.value.to_lowercase().replace(' ', "-");
    let is_known = Window::NAMES.iter().any(|(known_name, _)| *known_name == name);
    is_known.then_some(name)
}
