//! The 32 bits that say what a block of an OPUS file is.
//!
//! | bits  | meaning |
//! |-------|---------|
//! | 2–3   | role: 1 sample, 2 reference (OPUS's word for the background), 3 ratio |
//! | 4–9   | group: 0 data, 1 the description of data, more for other parameters |
//! | 10–14 | content: which quantity the data are |
//! | 15–16 | detector, counted from 0 |
//! | 17–21 | set in a series, a report or the like |
//! | 30    | of two ratios, set on the plain one and clear on that with atmospheric compensation |

use std::fmt;

use crate::model::Quantity;

const NO_ROLE: u32 = 0;
const REFERENCE_ROLE: u32 = 2;

const DATA_GROUP: u32 = 0;
/// The parameters of the instrument, the acquisition, the transform, the optics and the sample's origin.
const PARAMETER_GROUPS: [u32; 5] = [2, 3, 4, 6, 10];
/// What the type of a description has more than that of its data: 1 in the group.
const DESCRIPTION_BIT: u32 = 1 << 4;
const PLAIN_RATIO_BIT: u32 = 1 << 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BlockType {
    bits: u32,
}

impl BlockType {
    /// The type of an empty place in the directory.
    pub const UNUSED: Self = Self::new(0);

    pub const fn new(bits: u32) -> Self {
        Self { bits }
    }

    fn role(self) -> u32 {
        (self.bits >> 2) & 0b11
    }

    fn group(self) -> u32 {
        (self.bits >> 4) & 0b11_1111
    }

    pub fn content_code(self) -> u32 {
        (self.bits >> 10) & 0b1_1111
    }

    /// Counted from 0.
    pub fn detector(self) -> u32 {
        (self.bits >> 15) & 0b11
    }

    fn is_series_or_report(self) -> bool {
        (self.bits >> 17) & 0b1_1111 != 0
    }

    pub fn is_reference(self) -> bool {
        self.role() == REFERENCE_ROLE
    }

    pub fn is_data(self) -> bool {
        self.group() == DATA_GROUP && self.role() != NO_ROLE
    }

    /// Whether it holds parameters of the measurement, and not those that describe one block of data.
    pub fn is_parameters(self) -> bool {
        PARAMETER_GROUPS.contains(&self.group())
    }

    /// Whether it lacks the mark of a plain ratio. It is compensated only if the file has its plain twin too.
    pub fn may_be_compensated(self) -> bool {
        self.bits < PLAIN_RATIO_BIT
    }

    /// The type of the same ratio without atmospheric compensation.
    pub fn plain_twin(self) -> Self {
        Self::new(self.bits | PLAIN_RATIO_BIT)
    }

    /// The type of the block that describes this block of data.
    pub fn description(self) -> Self {
        Self::new(self.bits | DESCRIPTION_BIT)
    }

    /// What its data are; `None` for a kind that is not read.
    pub fn quantity(self) -> Option<Quantity> {
        if self.is_series_or_report() {
            return None;
        }
        match self.content_code() {
            1 => Some(Quantity::SingleBeam),
            2 => Some(Quantity::Interferogram),
            3 => Some(Quantity::Phase),
            4 => Some(Quantity::Absorbance),
            5 => Some(Quantity::Transmittance),
            6 => Some(Quantity::KubelkaMunk),
            12 => Some(Quantity::Reflectance),
            _ => None,
        }
    }

    /// OPUS's name for a block of this type that holds `quantity`, such as `IgSm`, or `IgSm2` on a second detector.
    pub fn name(self, quantity: Quantity) -> String {
        let role = if self.is_reference() { "Rf" } else { "Sm" };
        let name = match quantity {
            Quantity::SingleBeam => format!("Sc{role}"),
            Quantity::Interferogram => format!("Ig{role}"),
            Quantity::Phase => format!("Ph{role}"),
            Quantity::Absorbance => "AB".into(),
            Quantity::Transmittance => "TR".into(),
            Quantity::Reflectance => "Refl".into(),
            Quantity::KubelkaMunk => "KM".into(),
        };
        if self.detector() > 0 { format!("{name}{}", self.detector() + 1) } else { name }
    }
}

impl fmt::Display for BlockType {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:#x}", self.bits)
    }
}
