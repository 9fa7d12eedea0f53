//! Which of an OPUS file's blocks belong together, and which are used when none is named.
//!
//! Throughout, `types` has the type of each of the document's blocks, in their order.

use super::block_type::BlockType;
use super::parameters::{MeasurementParameters, Parameters};
use crate::formats::block::Block;
use crate::model::Quantity::{self, Absorbance, Interferogram, Phase, Reflectance, SingleBeam, Transmittance};
use crate::model::text::exact;

/// The order of preference for the block that is shown.
pub const MOST_PROCESSED_FIRST: [Quantity; 6] =
    [Absorbance, Transmittance, Reflectance, SingleBeam, Interferogram, Phase];
/// The order of preference for the block that is processed.
pub const INTERFEROGRAM_FIRST: [Quantity; 6] =
    [Interferogram, Absorbance, Transmittance, Reflectance, SingleBeam, Phase];

// The ends of the range that was to be kept, in cm⁻¹. Whatever their names, they come in either order.
const HIGH_FREQUENCY: &str = "HFQ";
const LOW_FREQUENCY: &str = "LFQ";

/// The index of the best block. The sample goes before the reference, then the first detector before the
/// second, then the quantities go by `preference`, and then a plain ratio goes before a compensated one.
pub fn preferred_block(types: &[BlockType], preference: [Quantity; 6]) -> Option<usize> {
    (0..types.len()).min_by_key(|&index| {
        let block_type = types[index];
        let rank = preference.iter().position(|&quantity| block_type.quantity() == Some(quantity));
        (block_type.is_reference(), block_type.detector(), rank, block_type.may_be_compensated())
    })
}

/// Ties each interferogram to its background, its stored results and their range.
pub fn link_interferograms(blocks: &mut [Block], types: &[BlockType], parameters: &MeasurementParameters) {
    for (index, &block_type) in types.iter().enumerate() {
        if block_type.quantity() != Some(Interferogram) {
            continue;
        }
        let results = results_of(block_type, types);
        let mut stored_traces = results.iter().filter_map(|&result| blocks[result].trace());
        let stored_axis = stored_traces.find(|trace| trace.quantity != Phase).map(|trace| trace.axis.clone());

        let block = &mut blocks[index];
        block.background = background_of(block_type, types);
        block.results = results;
        match stored_axis {
            Some(axis) => block.record_range(&axis),
            None => record_requested_range(block, parameters.of(block_type)),
        }
    }
}

/// The indices of the spectra that OPUS computed from an interferogram.
fn results_of(interferogram: BlockType, types: &[BlockType]) -> Vec<usize> {
    let is_result = |candidate: BlockType| {
        candidate.quantity() != Some(Interferogram)
            && candidate.detector() == interferogram.detector()
            && candidate.is_reference() == interferogram.is_reference()
    };
    let mut results: Vec<usize> = (0..types.len()).filter(|&index| is_result(types[index])).collect();
    // Of two ratios the plain one comes first, since that is what we compute.
    results.sort_by_key(|&index| (types[index].content_code(), types[index].may_be_compensated()));
    results
}

/// The index of the reference's interferogram on the same detector, or else of its single beam.
fn background_of(interferogram: BlockType, types: &[BlockType]) -> Option<usize> {
    if interferogram.is_reference() {
        return None;
    }
    let reference_holding = |quantity: Quantity| {
        types.iter().position(|candidate| {
            candidate.is_reference()
                && candidate.detector() == interferogram.detector()
                && candidate.quantity() == Some(quantity)
        })
    };
    reference_holding(Interferogram).or(reference_holding(SingleBeam))
}

fn record_requested_range(block: &mut Block, measurement: &Parameters) {
    if let Some(one_end) = measurement.number(HIGH_FREQUENCY)
        && let Some(other_end) = measurement.number(LOW_FREQUENCY)
        && one_end != other_end
    {
        block.record_setting("range", format!("{}:{}cm-1", exact(one_end), exact(other_end)));
    }
}
