//! Which of an OPUS file's blocks belong together, and which are used when none is named.
//!
//! Throughout, `types` has the type of each of the document's blocks, in their order.

use super::block_type::BlockType;
use super::parameters::{MeasurementParameters, Parameters};
use crate::formats::block::Block;
use crate::model::Quantity::{
    self, Absorbance, Interferogram, KubelkaMunk, Phase, Reflectance, SingleBeam, Transmittance,
};
use crate::model::text::{exact, rounded};
use crate::model::{Note, NoteKind};

/// The order of preference for the block that is shown.
pub const MOST_PROCESSED_FIRST: [Quantity; 7] =
    [Absorbance, Transmittance, Reflectance, KubelkaMunk, SingleBeam, Interferogram, Phase];
/// The order of preference for the block that is processed.
pub const INTERFEROGRAM_FIRST: [Quantity; 7] =
    [Interferogram, Absorbance, Transmittance, Reflectance, KubelkaMunk, SingleBeam, Phase];
/// The order of preference for the block that dates the measurement.
pub const RAWEST_FIRST: [Quantity; 7] =
    [Interferogram, SingleBeam, Absorbance, Transmittance, Reflectance, KubelkaMunk, Phase];

// The ends of the range that was to be kept, in cm⁻¹. Whatever their names, they come in either order.
const HIGH_FREQUENCY: &str = "HFQ";
const LOW_FREQUENCY: &str = "LFQ";

/// The index of the best block. The sample goes before the reference, then the first detector before the
/// second, then the quantities go by `preference`, and then a plain ratio goes before a compensated one.
pub fn preferred_block(types: &[BlockType], preference: [Quantity; 7]) -> Option<usize> {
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
        let stored_axis = stored_traces.find(|trace| trace.quantity() != Phase).map(|trace| trace.axis.clone());

        let block = &mut blocks[index];
        block.background = background_of(block_type, types);
        block.results = results;
        match stored_axis {
            Some(axis) => block.record_range(&axis),
            None => record_requested_range(block, parameters.of(block_type)),
        }
    }
}

/// Where the file has a ratio both plain and with atmospheric compensation, and the two differ, says so in the notes of
/// the plain one and of the interferogram that gives it.
pub fn note_compensated_results(blocks: &mut [Block], types: &[BlockType]) {
    /// The two are the same to an f32's digits if there was nothing to take out.
    const LEAST_DIFFERENCE: f64 = 1e-6;

    for (index, block_type) in types.iter().enumerate().filter(|(_, block_type)| block_type.may_be_compensated()) {
        let Some(plain) = types.iter().position(|candidate| *candidate == block_type.plain_twin()) else { continue };
        let (Some(one), Some(other)) = (blocks[index].trace(), blocks[plain].trace()) else { continue };
        let differences = one.values.iter().zip(&other.values).map(|(one, other)| (one - other).abs());
        let difference = differences.fold(0.0, f64::max);
        if difference < LEAST_DIFFERENCE {
            continue;
        }
        let name = &blocks[index].name;
        let text = format!(
            "the file also holds a result that OPUS compensated for water vapour and CO₂, which differs by up to {}; --block {name} gives it",
            rounded(difference, 2)
        );
        for (own_index, block) in blocks.iter_mut().enumerate() {
            if own_index == plain || block.results.contains(&plain) {
                block.notes.push(Note::new(NoteKind::StoredResultDiffers, text.clone()));
            }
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
