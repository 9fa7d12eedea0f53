//! The scans of a recording, which are read one at a time and never all in memory.
//!
//! A measurement goes by its position in the index's list here.

use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Arc;

use crate::model::{Event, Result, Scan, ScanAssembler};
use crate::pipeline::{MeasurementScans, Session};
use crate::recording::{Index, Reader};
use crate::settings::Settings;

/// The places from the start of a measurement to its end.
fn places_of(index: &Index, measurement: usize) -> Range<u64> {
    index.measurements[measurement].start..index.end_of(measurement)
}

/// Gives `receive` the events between two places, until it has had enough.
fn for_each_event(
    path: &Path,
    index: &Index,
    places: Range<u64>,
    mut receive: impl FnMut(&Event) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut reader = Reader::open(path)?;
    let mut place = places.start;
    index.seek(&mut reader, place)?;
    while place < places.end
        && let Some(timed) = reader.next()?
    {
        if matches!(timed.event, Event::ScanEnd(_)) {
            place += 1;
        }
        if receive(&timed.event)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// Gives `receive` the complete scans of one measurement, or of the whole recording. Within a measurement,
/// one that was taken before the instrument's step changed is given a fault.
pub fn for_each_scan(
    path: &Path,
    index: &Index,
    measurement: Option<usize>,
    mut receive: impl FnMut(Scan) -> Result<()>,
) -> Result<()> {
    let places = measurement.map_or(0..index.scans, |measurement| places_of(index, measurement));
    let wanted_number = measurement.map(|measurement| index.measurements[measurement].measurement.number);
    let mut assembler = ScanAssembler::default();
    let mut place = places.start;
    let last_instrument = measurement.map(|measurement| index.instrument_of(measurement));
    for_each_event(path, index, places, |event| {
        match event {
            Event::Samples(block) => assembler.push(block),
            Event::ScanEnd(end) => {
                let mut scan = assembler.end(end);
                let instrument = index.instrument_at(place);
                place += 1;
                if scan.fault.is_none() && wanted_number.is_none_or(|number| number == end.measurement) {
                    if last_instrument.as_ref().is_some_and(|last| !last.has_step_of(&instrument)) {
                        scan.fault = Some("it was taken with another step than the later scans".into());
                    }
                    receive(scan)?;
                }
            }
            _ => {}
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// A session as it stands at the start of a measurement.
pub fn session_at(index: &Index, measurement: usize, settings: &Arc<Settings>) -> Session {
    let recorded = &index.measurements[measurement];
    let mut session = Session::new(Arc::clone(settings));
    session.feed(&Event::Instrument(index.instrument_at(recorded.start)));
    session.feed(&Event::Measurement(recorded.measurement.clone()));
    session
}

/// A measurement, co-added as the live run did it.
pub fn coadd_recorded(
    path: &Path,
    index: &Index,
    measurement: usize,
    settings: &Arc<Settings>,
) -> Result<MeasurementScans> {
    let mut session = session_at(index, measurement, settings);
    for_each_event(path, index, places_of(index, measurement), |event| {
        session.feed(event);
        Ok(if session.current.is_complete() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(session.current)
}
