//! Reading the little-endian fields of a binary file without trusting any offset or length.

use encoding_rs::WINDOWS_1252;

use crate::model::{Error, Result};

/// A file, or a part of one. Offsets count from its own start, and a read past its end is an error
/// that says that the file is cut short or damaged.
#[derive(Debug, Clone, Copy)]
pub struct Bytes<'a> {
    slice: &'a [u8],
}

impl<'a> Bytes<'a> {
    pub fn new(slice: &'a [u8]) -> Self {
        Self { slice }
    }

    pub fn as_slice(self) -> &'a [u8] {
        self.slice
    }

    pub fn len(self) -> usize {
        self.slice.len()
    }

    /// The `len` bytes at `offset`.
    pub fn part(self, offset: usize, len: usize) -> Result<Self> {
        let part = offset.checked_add(len).and_then(|end| self.slice.get(offset..end));
        part.map(Self::new).ok_or_else(|| {
            Error::File(format!(
                "the file is cut short or damaged: it claims {len} bytes at {offset} of a part that has {}; copy it again",
                self.len()
            ))
        })
    }

    /// The first `len` bytes, or all if there are fewer.
    pub fn at_most(self, len: usize) -> Self {
        Self::new(&self.slice[..len.min(self.len())])
    }

    /// What follows the first `len` bytes, which may be nothing.
    pub fn after(self, len: usize) -> Self {
        Self::new(self.slice.get(len..).unwrap_or_default())
    }

    /// These bytes as a table whose entries have `len` bytes each.
    pub fn entries(self, len: usize) -> impl Iterator<Item = Bytes<'a>> {
        self.slice.chunks_exact(len).map(Self::new)
    }

    fn array_at<const N: usize>(self, offset: usize) -> Result<[u8; N]> {
        let field = self.part(offset, N)?;
        Ok(std::array::from_fn(|index| field.slice[index]))
    }

    pub fn u8_at(self, offset: usize) -> Result<u8> {
        self.array_at(offset).map(u8::from_le_bytes)
    }

    pub fn i8_at(self, offset: usize) -> Result<i8> {
        self.array_at(offset).map(i8::from_le_bytes)
    }

    pub fn u16_at(self, offset: usize) -> Result<u16> {
        self.array_at(offset).map(u16::from_le_bytes)
    }

    pub fn i16_at(self, offset: usize) -> Result<i16> {
        self.array_at(offset).map(i16::from_le_bytes)
    }

    pub fn u32_at(self, offset: usize) -> Result<u32> {
        self.array_at(offset).map(u32::from_le_bytes)
    }

    pub fn i32_at(self, offset: usize) -> Result<i32> {
        self.array_at(offset).map(i32::from_le_bytes)
    }

    pub fn f32_at(self, offset: usize) -> Result<f32> {
        self.array_at(offset).map(f32::from_le_bytes)
    }

    pub fn f64_at(self, offset: usize) -> Result<f64> {
        self.array_at(offset).map(f64::from_le_bytes)
    }

    /// A count, a length or an offset that is stored in 32 bits.
    pub fn size_at(self, offset: usize) -> Result<usize> {
        self.u32_at(offset).map(|size| size as usize)
    }

    /// `count` values, each of which `decode` makes from `N` bytes. Nothing is allocated unless they are all there.
    pub fn values_at<const N: usize>(
        self,
        offset: usize,
        count: usize,
        decode: impl Fn([u8; N]) -> f64,
    ) -> Result<Vec<f64>> {
        let stored = self.part(offset, count.saturating_mul(N))?;
        let (values, _) = stored.slice.as_chunks();
        Ok(values.iter().map(|bytes| decode(*bytes)).collect())
    }

    /// `count` values that are stored as 32-bit floats.
    pub fn f32_values_at(self, offset: usize, count: usize) -> Result<Vec<f64>> {
        self.values_at(offset, count, |bytes| f32::from_le_bytes(bytes).into())
    }

    /// These bytes as Windows-1252 text, up to the first NUL and without padding.
    pub fn text(self) -> String {
        let before_nul = self.slice.split(|byte| *byte == 0).next().unwrap_or_default();
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(before_nul);
        text.trim().into()
    }
}
