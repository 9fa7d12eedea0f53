//! PerkinElmer's `.sp`: nested blocks, one of which holds the spectrum as typed members.

use super::bytes::Bytes;
use super::{Block, Content, Document, Trace, labels};
use crate::model::{Axis, Error, Quantity, Result};

pub const MAGIC: &[u8] = b"PEPE";

const DATA_SET: u16 = 120;
const ENDS: u16 = 35698;
const X_UNIT: u16 = 35703;
const Y_UNIT: u16 = 35704;
const VALUES: u16 = 35708;

/// Each block's id and content. The last may be cut short, and is given as far as it goes.
fn blocks(mut rest: Bytes<'_>) -> impl Iterator<Item = (u16, Bytes<'_>)> {
    std::iter::from_fn(move || {
        let (id, len) = (rest.u16(0).ok()?, rest.size(2).ok()?);
        let (content, after) = rest.0[6..].split_at(len.min(rest.0.len() - 6));
        rest = Bytes(after);
        Some((id, Bytes(content)))
    })
}

pub fn read(bytes: &[u8]) -> Result<Document> {
    let (description, body) = (Bytes(bytes).part(4, 40)?.text(), Bytes(&bytes[44..]));
    let lacks = |what: &str| {
        Error::File(format!(
            "this PerkinElmer file has no {what}, so it is cut short or is not a spectrum; copy it again"
        ))
    };
    let set = blocks(body).find(|block| block.0 == DATA_SET).ok_or_else(|| lacks("data set"))?.1;
    let member = |id: u16| blocks(set).find(|member| member.0 == id).map(|member| member.1);
    let text = |id: u16| {
        member(id).and_then(|text| text.part(4, text.u16(2).ok()?.into()).ok()).map(Bytes::text).unwrap_or_default()
    };
    let (ends, stored) = (member(ENDS).ok_or_else(|| lacks("x axis"))?, member(VALUES).ok_or_else(|| lacks("values"))?);
    let values = stored.values(6, (stored.size(2)? / 8).max(1), f64::from_le_bytes)?;
    let (x, y) = (text(X_UNIT), text(Y_UNIT));
    let trace = Trace {
        axis: Axis::Even { first: ends.f64(2)?, last: ends.f64(10)?, len: values.len() },
        values,
        unit: labels::unit(&x).unwrap_or(Err(x.clone())),
        quantity: labels::quantity(&y).filter(|quantity| quantity.is_ratio()).unwrap_or(Quantity::SingleBeam),
        percent: labels::is_percent(&y),
    };
    let parameters = vec![("description".into(), description), ("x unit".into(), x), ("y unit".into(), y)];
    Ok(Document { parameters, ..Document::of("perkinelmer", Block::new("spectrum", Content::Traces(vec![trace]))) })
}
