//! Reading little-endian fields without trusting any offset or length.

use crate::model::{Error, Result};
use crate::settings::SampleType;

#[derive(Debug, Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

macro_rules! fields {
    ($($type:ident)+) => {$(
        pub fn $type(self, at: usize) -> Result<$type> {
            let field = self.part(at, size_of::<$type>())?;
            Ok($type::from_le_bytes(std::array::from_fn(|i| field.0[i])))
        }
    )+};
}

impl Bytes<'_> {
    fields!(u8 i8 u16 i16 u32 i32 f32 f64);

    pub fn part(self, at: usize, len: usize) -> Result<Self> {
        let part = at.checked_add(len).and_then(|end| self.0.get(at..end));
        part.map(Self).ok_or_else(|| {
            Error::File(format!(
                "the file is cut short or damaged: it claims {len} bytes at {at} of a part that has {}; copy it again",
                self.0.len()
            ))
        })
    }

    /// A 32-bit count or offset.
    pub fn size(self, at: usize) -> Result<usize> {
        self.u32(at).map(|size| size as usize)
    }

    /// `count` values of `N` bytes. Nothing is allocated unless they are all there.
    pub fn values<const N: usize>(self, at: usize, count: usize, value: impl Fn([u8; N]) -> f64) -> Result<Vec<f64>> {
        Ok(self.part(at, count.saturating_mul(N))?.0.as_chunks().0.iter().map(|bytes| value(*bytes)).collect())
    }

    pub fn floats(self, at: usize, count: usize) -> Result<Vec<f64>> {
        self.values(at, count, |bytes| f32::from_le_bytes(bytes).into())
    }

    /// Windows-1252 text up to the first NUL.
    pub fn text(self) -> String {
        let text = self.0.split(|byte| *byte == 0).next().unwrap_or_default();
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(text).0.trim().into()
    }
}

/// The number that `bytes` are, as `kind`.
pub fn number(kind: SampleType, bytes: &[u8]) -> f64 {
    let join = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
    let bits = if kind.big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) };
    let spare = 64 - 8 * kind.bytes;
    match (kind.kind, kind.bytes) {
        ('f', 4) => f32::from_bits(bits as u32).into(),
        ('f', _) => f64::from_bits(bits),
        ('i', _) => ((bits << spare) as i64 >> spare) as f64,
        _ => bits as f64,
    }
}
