//! Writing a NumPy array of 64-bit floats, a row at a time.

use std::io::{self, Write};

use super::layout::{SIGNATURE, VERSION_1_DICTIONARY_AT};

const VERSION_1_0: [u8; 2] = [1, 0];
/// NumPy asks for a multiple of 64 bytes, and any two-dimensional shape fits in this.
const HEADER_LEN: usize = 128;
/// With its padding and the newline that ends it.
const DICTIONARY_LEN: usize = HEADER_LEN - VERSION_1_DICTIONARY_AT;
/// So many values are written at once, since a write for each would be slow.
const BATCH_LEN: usize = 1 << 14;

/// Begins an array of `row_count` rows, each of `row_len` numbers.
pub fn write_header(row_count: usize, row_len: usize, out: &mut dyn Write) -> io::Result<()> {
    let dictionary = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({row_count}, {row_len}), }}");
    let padded = format!("{dictionary:<width$}\n", width = DICTIONARY_LEN - 1);
    let padded_len = (DICTIONARY_LEN as u16).to_le_bytes();
    out.write_all(&[SIGNATURE, &VERSION_1_0, &padded_len, padded.as_bytes()].concat())
}

/// Writes `values`, and NaN after them up to `row_len`.
pub fn write_row(values: &[f64], row_len: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut encoded = vec![[0; 8]; BATCH_LEN];
    for batch in values.chunks(BATCH_LEN) {
        for (bytes, value) in encoded.iter_mut().zip(batch) {
            *bytes = value.to_le_bytes();
        }
        out.write_all(encoded[..batch.len()].as_flattened())?;
    }
    for _ in values.len()..row_len {
        out.write_all(&f64::NAN.to_le_bytes())?;
    }
    Ok(())
}
