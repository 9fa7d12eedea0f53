//! Reading an OPUS file, and as much as can be had of a damaged one.

use super::block_type::BlockType;
use super::data::{read_block, time_of};
use super::directory::Directory;
use super::links::{
    INTERFEROGRAM_FIRST, MOST_PROCESSED_FIRST, RAWEST_FIRST, link_interferograms, note_compensated_results,
    preferred_block,
};
use super::parameters::MeasurementParameters;
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::model::text::counted;
use crate::model::{Caption, Error, Note, NoteKind, Result};

pub const FORMAT: FileFormat = FileFormat { name: "opus", title: "OPUS", reader: Reader::Binary { recognises, read } };

const SIGNATURE: &[u8] = &[0x0a, 0x0a, 0xfe, 0xfe];
const SAMPLE_NAME: &str = "SNM";

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, _hints: Hints) -> Result<Document> {
    let directory = Directory::read(file)?;
    let mut document = Document::default();
    if directory.missing_blocks > 0 {
        document.notes.push(Note::warning(NoteKind::FileCutShort, cut_short(&directory)));
    }
    let parameters = MeasurementParameters::read(&directory, &mut document);
    let types = add_data_blocks(&mut document, &directory, &parameters);
    link_interferograms(&mut document.blocks, &types, &parameters);
    note_compensated_results(&mut document.blocks, &types);
    document.shown_block =
        preferred_block(&types, MOST_PROCESSED_FIRST).ok_or_else(|| no_data(&document, &directory))?;
    document.processed_block = preferred_block(&types, INTERFEROGRAM_FIRST).unwrap_or(document.shown_block);
    // A result is dated when it was last changed, so the rawest block has the time of the measurement.
    let rawest = preferred_block(&types, RAWEST_FIRST).map_or(types[document.processed_block], |index| types[index]);
    let name = parameters.of(rawest).text(SAMPLE_NAME).into();
    document.caption = Caption { name, time: time_of(rawest, &directory) };
    Ok(document)
}

/// Adds each block of data that can be read, and a note for each that cannot. Gives the types of those added.
fn add_data_blocks(
    document: &mut Document,
    directory: &Directory,
    parameters: &MeasurementParameters,
) -> Vec<BlockType> {
    let mut types = Vec::new();
    for &entry in directory.entries.iter().filter(|entry| entry.block_type.is_data()) {
        let block_type = entry.block_type;
        let is_repeat = types.contains(&block_type);
        let Some(quantity) = block_type.quantity().filter(|_| !is_repeat) else {
            let text = format!("skipped block {block_type}: a series, a report, a repeat or a kind that is not read");
            document.notes.push(Note::new(NoteKind::PartSkipped, text));
            continue;
        };
        match read_block(entry, quantity, directory, parameters.of(block_type)) {
            Ok(block) => {
                document.blocks.push(block);
                types.push(block_type);
            }
            Err(reason) => {
                let text = format!("skipped block {}: {reason}", block_type.name(quantity));
                document.notes.push(Note::warning(NoteKind::FileDamaged, text));
            }
        }
    }
    types
}

fn cut_short(directory: &Directory) -> String {
    format!("the file is cut short, and lacks {}", counted(directory.missing_blocks, "block"))
}

fn no_data(document: &Document, directory: &Directory) -> Error {
    let reason = if directory.missing_blocks > 0 {
        cut_short(directory)
    } else if let Some(last_note) = document.notes.last() {
        last_note.to_string()
    } else {
        "the measurement was probably interrupted".into()
    };
    Error::File(format!("this OPUS file holds no interferogram or spectrum: {reason}; copy or measure it again"))
}
