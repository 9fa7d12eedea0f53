//! What the words on an axis or above a column mean.

mod axis;
mod quantity;
#[cfg(test)]
mod tests;
mod words;

pub use axis::{AxisKind, UnitOrName, axis_kind, length_unit, may_be_spectral, unit, unit_or_name};
pub use quantity::{NamedQuantity, Strength, is_only_a_label, quantity};
pub use words::Keywords;
