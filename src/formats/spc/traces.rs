//! The traces of an SPC file. Each is a small header, perhaps its own x, and its values.

use super::header::{Header, Layout, TRACE_HEADER_LEN, XSource};
use crate::formats::bytes::Bytes;
use crate::formats::trace::AxisAndValues;
use crate::model::text::counted;
use crate::model::{Axis, Error, Note, NoteKind, Result};

/// In the place of an exponent, this says that the values are f32.
const FLOAT_MARK: i32 = -128;
// Where a trace's header has its exponent, an i8, and its number of points, a u32.
const EXPONENT_AT: usize = 1;
const POINT_COUNT_AT: usize = 16;
/// A 16-bit value is the upper half of a 32-bit one.
const UPPER_HALF_WEIGHT: f64 = 65536.0;

/// The traces that are whole, with a warning in `notes` if there should be more. Fails unless the first is whole.
pub fn read_traces(file: Bytes, header: &Header, notes: &mut Vec<Note>) -> Result<Vec<AxisAndValues>> {
    let mut reader = TraceReader { file, header, offset: header.layout.header_len() };
    let shared_axis = match header.x_source {
        XSource::SharedArray => reader.next_axis(header.point_count)?,
        _ => Axis::Even { first: header.first_x, last: header.last_x, len: header.point_count },
    };
    let mut traces = vec![reader.next_trace(&shared_axis)?];
    while traces.len() < header.trace_count {
        let Ok(trace) = reader.next_trace(&shared_axis) else {
            let claimed = counted(header.trace_count, "trace");
            let text = format!("the file is cut short, and holds {} of {claimed}", traces.len());
            notes.push(Note::warning(NoteKind::FileCutShort, text));
            break;
        };
        traces.push(trace);
    }
    Ok(traces)
}

struct TraceReader<'a> {
    file: Bytes<'a>,
    header: &'a Header,
    /// Where the next read begins.
    offset: usize,
}

impl TraceReader<'_> {
    fn next_trace(&mut self, shared_axis: &Axis) -> Result<AxisAndValues> {
        let trace_header = self.file.part(self.offset, TRACE_HEADER_LEN)?;
        self.offset += TRACE_HEADER_LEN;
        let has_own_exponent = self.header.has_several_traces && self.header.exponent != FLOAT_MARK;
        let exponent = if has_own_exponent { trace_header.i8_at(EXPONENT_AT)?.into() } else { self.header.exponent };
        let axis = match self.header.x_source {
            XSource::ArrayInEachTrace => self.next_axis(trace_header.size_at(POINT_COUNT_AT)?)?,
            _ => shared_axis.clone(),
        };
        if axis.len() == 0 {
            return Err(Error::File("a trace has no points".into()));
        }
        let values = self.next_y_values(axis.len(), exponent)?;
        Ok(AxisAndValues { axis, values })
    }

    fn next_axis(&mut self, count: usize) -> Result<Axis> {
        Ok(Axis::Listed(self.next_floats(count)?.into()))
    }

    /// y is an i32 times 2^(exponent − 32), an i16 times 2^(exponent − 16), or a float.
    fn next_y_values(&mut self, count: usize, exponent: i32) -> Result<Vec<f64>> {
        let scale = 2f64.powi(exponent - 32);
        if exponent == FLOAT_MARK {
            self.next_floats(count)
        } else if self.header.has_16_bit_values {
            self.next_values(count, |bytes| f64::from(i16::from_le_bytes(bytes)) * scale * UPPER_HALF_WEIGHT)
        } else if self.header.layout == Layout::Old {
            self.next_values(count, |bytes| f64::from(i32_with_upper_half_first(bytes)) * scale)
        } else {
            self.next_values(count, |bytes| f64::from(i32::from_le_bytes(bytes)) * scale)
        }
    }

    fn next_floats(&mut self, count: usize) -> Result<Vec<f64>> {
        self.next_values(count, |bytes| f32::from_le_bytes(bytes).into())
    }

    fn next_values<const N: usize>(&mut self, count: usize, decode: impl Fn([u8; N]) -> f64) -> Result<Vec<f64>> {
        let values = self.file.values_at(self.offset, count, decode)?;
        self.offset += N * count;
        Ok(values)
    }
}

fn i32_with_upper_half_first(bytes: [u8; 4]) -> i32 {
    i32::from_le_bytes([bytes[2], bytes[3], bytes[0], bytes[1]])
}
