//! What each band stands on: its limits, its base, and its share of what it overlaps.
//!
//! Every band is first parted by straight lines. From there, shapes are fitted to one group of bands at a time, with
//! all the others taken off the spectrum. A band whose shape fits is parted by that instead.

use super::band::Band;
use super::layout::Layout;
use super::shape_model::{BandShape, ShapesOnBase};
use super::shapes::FittedShapes;
use super::tops::Top;
use super::trace::UprightTrace;
use super::valleys::by_valleys;

/// Shapes are fitted together unless one band is so many times as wide as the next.
const FITTED_TOGETHER: f64 = 20.0;
/// A group that has others near it is fitted once for each of these: the share by which their shapes may be wrong.
const ERRORS_OF_OTHERS: [f64; 3] = [0.5, 0.1, 0.03];

/// The bands of `tops`, which are in order. Shapes are fitted to the groups of whose tops `wants_shapes` holds.
pub fn measure_bands(trace: &UprightTrace, tops: &[Top], wants_shapes: impl Fn(&[Top]) -> bool) -> Vec<Band> {
    let rough = by_valleys(&Layout { trace, tops });
    let widened = |(top, band): (&Top, &Band)| Top { width: top.width.max(band.outline.fwhm), ..*top };
    let layout = Layout { trace, tops: &Vec::from_iter(tops.iter().zip(&rough).map(widened)) };
    let chains = layout.chains(FITTED_TOGETHER);
    let mut groups: Vec<Vec<usize>> = chains.iter().flat_map(|chain| layout.parted(&chain.places)).collect();
    groups.retain(|group| wants_shapes(&layout.tops_at(group)));

    if groups.is_empty() {
        return rough;
    }

    let starts: Vec<BandShape> =
        tops.iter().zip(&rough).map(|(top, band)| BandShape::about(trace, top, band)).collect();
    let mut shapes = starts.clone();
    let mut ground = trace.clone();
    shapes.iter().for_each(|shape| shape.add_to(&mut ground, -1.0));

    let mut shaped: Vec<Option<Band>> = vec![None; tops.len()];
    for (round, error_of_others) in ERRORS_OF_OTHERS.into_iter().enumerate() {
        for group in groups.iter().filter(|group| round == 0 || layout.has_company(group)) {
            group.iter().for_each(|place| shapes[*place].add_to(&mut ground, 1.0));
            let own_starts = group.iter().map(|place| starts[*place]).collect();
            let doubt_at = |index: usize| error_of_others * (trace.y[index] - ground.y[index]);
            if let Some(fit) = ShapesOnBase::new(&ground, own_starts, doubt_at).and_then(FittedShapes::of) {
                for (place, fitted) in group.iter().zip(fit.bands(trace, &ground)) {
                    // A top on its own that no shape fits is left to the others as a part of their base.
                    let unfitted = if group.len() == 1 { shapes[*place].flattened() } else { shapes[*place] };
                    shapes[*place] = fitted.shape.unwrap_or(unfitted);
                    shaped[*place] = fitted.band.or(shaped[*place].take());
                }
            }
            group.iter().for_each(|place| shapes[*place].add_to(&mut ground, -1.0));
        }
    }
    shaped.into_iter().zip(rough).map(|(shaped, rough)| shaped.unwrap_or(rough)).collect()
}
