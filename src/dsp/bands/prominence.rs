//! How far each maximum of a spectrum stands above the valley that parts it from higher ground.

/// A maximum, and the higher of the two valleys that part it from higher ground or an end.
#[derive(Debug, Clone, Copy)]
pub struct Maximum {
    pub index: usize,
    pub valley: usize,
}

/// Whether a point of just the same height counts as higher ground. It does so on one side only, so
/// that of several equal tops the first has the whole prominence.
#[derive(Clone, Copy, PartialEq)]
enum EqualHeight {
    IsHigher,
    IsLower,
}

/// A point that nothing has risen above since it was passed.
struct Ridge {
    height: f64,
    /// The index of the lowest value between it and the ridge before.
    valley: usize,
}

/// The maxima of `values`, which have no gaps, in order. That of a flat top is in its middle.
pub fn maxima(values: &[f64]) -> impl Iterator<Item = Maximum> {
    let on_left = lowest_since_higher_ground(values, 0..values.len(), EqualHeight::IsHigher);
    let on_right = lowest_since_higher_ground(values, (0..values.len()).rev(), EqualHeight::IsLower);
    on_left.into_iter().zip(on_right).enumerate().filter_map(|(index, (left, right))| {
        let valley = if values[left] > values[right] { left } else { right };
        let is_maximum = values[index] > values[valley];
        let flat_len = || values[index..].iter().take_while(|value| **value == values[index]).count();
        is_maximum.then(|| Maximum { index: index + flat_len() / 2, valley })
    })
}

/// For each point, the index of the lowest value since the last higher ground, when the indices are walked in `order`.
fn lowest_since_higher_ground(values: &[f64], order: impl Iterator<Item = usize>, equal: EqualHeight) -> Vec<usize> {
    let mut lowest = vec![0; values.len()];
    let mut ridges: Vec<Ridge> = Vec::new();
    for index in order {
        let height = values[index];
        let is_lower =
            |ridge: &mut Ridge| ridge.height < height || (ridge.height == height && equal == EqualHeight::IsLower);
        let mut valley = index;
        while let Some(ridge) = ridges.pop_if(is_lower) {
            if values[ridge.valley] < values[valley] {
                valley = ridge.valley;
            }
        }
        ridges.push(Ridge { height, valley });
        lowest[index] = valley;
    }
    lowest
}
