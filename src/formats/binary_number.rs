//! A number whose width, sign and byte order are known only when the program runs.

use crate::settings::SampleType;

/// The number that `bytes` stand for. There must be as many as `sample_type` has.
pub fn decode_number(sample_type: SampleType, bytes: &[u8]) -> f64 {
    let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
    let bits = if sample_type.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
    let unused_bits = 64 - 8 * sample_type.bytes;
    match (sample_type.kind, sample_type.bytes) {
        ('f', 4) => f32::from_bits(bits as u32).into(),
        ('f', _) => f64::from_bits(bits),
        // Shifting up and back down fills the unused bits with the sign.
        ('i', _) => ((bits << unused_bits) as i64 >> unused_bits) as f64,
        _ => bits as f64,
    }
}
