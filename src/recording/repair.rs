//! Making a finished recording of one that was cut short or damaged.

use std::io;
use std::path::Path;

use super::index::Index;
use super::reader::Reader;
use super::writer::Writer;
use crate::formats::output;
use crate::model::{Event, Result, TimedEvent};

/// Copies every event, and then adds a fault for each damaged place, so that the copy does not hide the loss.
fn copy(reader: &mut Reader, mut writer: Writer, index: &Index) -> Result<()> {
    let mut last_time = 0;
    while let Some(timed) = reader.next()? {
        last_time = timed.time;
        writer.write(&timed)?;
    }
    for description in &index.damage {
        let event = Event::Fault(format!("before repair: {description}"));
        writer.write(&TimedEvent { time: last_time, event })?;
    }
    if let Some(end) = index.cut_off_end().filter(|_| index.ending().is_none()) {
        writer.write(&end)?;
    }
    writer.finish()?;
    Ok(())
}

/// Writes all that can be read of the recording at `from` as a finished one at `to`. Gives the index of `from`.
pub fn repair(from: &Path, to: &Path, force: bool) -> Result<Index> {
    let index = Index::of(from)?;
    let mut reader = Reader::open(from)?;
    output::replace(to, force, |file| {
        let writer = Writer::with_file(file.try_clone()?, to)?;
        copy(&mut reader, writer, &index).map_err(io::Error::other)
    })?;
    Ok(index)
}
