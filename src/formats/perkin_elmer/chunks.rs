//! The chunks that a PerkinElmer file is made of. A chunk is a u16 id, a u32 length and that many bytes of content,
//! which may be chunks again. Those are called its members, and their content opens with a u16 that gives its type.

use crate::formats::bytes::Bytes;
use crate::formats::dates::{DateOrder, timestamp};
use crate::model::{Error, Timestamp};

/// The bytes of a chunk's id and length.
const CHUNK_HEADER_LEN: usize = 6;
/// The member that dates a step of the history.
const HISTORY_DATE: u16 = 35700;
/// The bytes of its content: its type, a count, and text such as `Thu Mar 09 09:19:21 2006`.
const HISTORY_DATE_LEN: u32 = 28;

pub struct Chunk<'a> {
    pub id: u16,
    /// If it is cut short, it is given as far as it goes.
    pub content: Bytes<'a>,
}

pub fn chunks_in(mut unread: Bytes<'_>) -> impl Iterator<Item = Chunk<'_>> {
    std::iter::from_fn(move || {
        let id = unread.u16_at(0).ok()?;
        let content_len = unread.size_at(2).ok()?;
        let after_header = unread.after(CHUNK_HEADER_LEN);
        unread = after_header.after(content_len);
        Some(Chunk { id, content: after_header.at_most(content_len) })
    })
}

/// The content of the first of `chunks` that has `wanted_id`.
pub fn find_chunk(chunks: Bytes<'_>, wanted_id: u16) -> Option<Bytes<'_>> {
    chunks_in(chunks).find(|chunk| chunk.id == wanted_id).map(|chunk| chunk.content)
}

/// After the member's type come a u16 count of bytes, and the text.
pub fn read_text(member: Bytes) -> Option<String> {
    let len = member.u16_at(2).ok()?;
    Some(member.part(4, len.into()).ok()?.text())
}

/// The time of the measurement. Each step of the history holds the one before it, so the first step's date comes last.
pub fn time_of_first_step(data_set: Bytes) -> Option<Timestamp> {
    let header = [&HISTORY_DATE.to_le_bytes()[..], &HISTORY_DATE_LEN.to_le_bytes()].concat();
    let start = memchr::memmem::rfind(data_set.as_slice(), &header)?;
    timestamp(&read_text(data_set.after(start + CHUNK_HEADER_LEN))?, DateOrder::Unknown)
}

pub fn missing(what: &str) -> Error {
    Error::File(format!("this PerkinElmer file has no {what}, so it is cut short or is not a spectrum; copy it again"))
}
