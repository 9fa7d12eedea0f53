//! What the y of a file is, and on which scale the file has it.

use super::Quantity;

/// How a file's numbers relate to the quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// They are the quantity itself, so a ratio is a fraction.
    Plain,
    Percent,
    /// They are thousandths, as an absorbance in mAU is.
    Milli,
}

impl Scale {
    /// What a stored number is divided by.
    pub fn divisor(self) -> f64 {
        match self {
            Self::Plain => 1.0,
            Self::Percent => 100.0,
            Self::Milli => 1000.0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StoredQuantity {
    pub quantity: Quantity,
    /// `None` if it is not stated. The values then tell percent from fractions.
    pub scale: Option<Scale>,
}

impl StoredQuantity {
    /// The names that state a scale too.
    pub const SCALED_NAMES: [(&'static str, Self); 5] = [
        ("%T", Self::on_scale(Quantity::Transmittance, Scale::Percent)),
        ("%R", Self::on_scale(Quantity::Reflectance, Scale::Percent)),
        ("mAU", Self::on_scale(Quantity::Absorbance, Scale::Milli)),
        ("fractional-transmittance", Self::on_scale(Quantity::Transmittance, Scale::Plain)),
        ("fractional-reflectance", Self::on_scale(Quantity::Reflectance, Scale::Plain)),
    ];

    pub const fn on_scale(quantity: Quantity, scale: Scale) -> Self {
        Self { quantity, scale: Some(scale) }
    }

    /// The same, but if it states no scale, on that of `other` where that suits. Percent suits any ratio with dips.
    pub fn or_scale_of(self, other: Self) -> Self {
        let suits = self.quantity == other.quantity || self.quantity.has_dips() && other.quantity.has_dips();
        Self { scale: self.scale.or(other.scale.filter(|_| suits)), ..self }
    }

    /// What `--input-quantity` calls it.
    pub fn name(self) -> &'static str {
        let scaled = Self::SCALED_NAMES.iter().find(|(_, stored)| *stored == self);
        scaled.map_or(self.quantity.name(), |(name, _)| name)
    }

    /// The heading of a column of the numbers as they are stored.
    pub fn column_name(self) -> String {
        let suffix = match self.scale {
            Some(Scale::Percent) => "_percent",
            Some(Scale::Milli) => "_mau",
            Some(Scale::Plain) | None => "",
        };
        format!("{}{suffix}", self.quantity.name())
    }
}

impl From<Quantity> for StoredQuantity {
    fn from(quantity: Quantity) -> Self {
        Self { quantity, scale: None }
    }
}
