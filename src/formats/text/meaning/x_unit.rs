//! The unit of a spectrum's x.

use super::axis_label::AxisLabel;
use super::records::Records;
use crate::formats::labels::{self, AxisKind, UnitOrName};
use crate::formats::reading::{Evidence, Reading};
use crate::model::Unit;
use crate::settings::Settings;

/// Ocean's programs put this above their numbers. They write nm, and call those only `Wavelengths`, if anything.
const OCEAN_BANNER: &str = "Spectral Data<<<<<";

/// The unit of an axis with that `label`. Where nothing says, it is cm⁻¹.
pub fn x_unit(label: Option<&AxisLabel>, records: &Records, settings: &Settings, reading: &mut Reading) -> UnitOrName {
    let (unit, evidence) = match settings.input_unit {
        Some(unit) => (Ok(unit), Evidence::Setting("--input-unit")),
        None => of_file(label, records),
    };
    if let Ok(unit) = unit {
        reading.add_unit(unit, evidence);
    }
    unit
}

fn of_file(label: Option<&AxisLabel>, records: &Records) -> (UnitOrName, Evidence) {
    let stated = label.and_then(|label| {
        let unit = match (&label.kind, &label.evidence) {
            (AxisKind::Position(None), _) => return None,
            (kind, Evidence::Heading(words) | Evidence::Record(words)) => {
                kind.spectral_unit().unwrap_or(Err(words.clone()))
            }
            _ => return None,
        };
        Some((unit, label.evidence.clone()))
    });
    let is_of_wavelength = |name: &String| name.to_lowercase().contains("wavel");
    let guess = match &stated {
        Some((Ok(_), _)) => None,
        Some((Err(name), _)) if !is_of_wavelength(name) => None,
        Some(_) => in_titles(records).filter(|(unit, _)| unit.as_ref().is_ok_and(|unit| unit.is_wavelength())),
        None => in_titles(records),
    };
    guess.or(stated).unwrap_or((Ok(Unit::Wavenumber), Evidence::Nothing))
}

/// The first title that names one of our units, or else one that is no more than the names of the axes.
fn in_titles(records: &Records) -> Option<(UnitOrName, Evidence)> {
    let titles = records.titles.iter().copied().filter(|title| !states_a_number(title));
    let guess = |unit: UnitOrName, title: &str| (unit, Evidence::Name(title.into()));
    let with_unit = titles.clone().find_map(|title| Some(guess(Ok(labels::unit(title)?), title)));
    let of_ocean =
        || titles.clone().find(|title| title.contains(OCEAN_BANNER)).map(|title| guess(Ok(Unit::Nanometre), title));
    let without_unit = || {
        let mut plain_titles = titles.clone().filter(|title| !title.contains([':', '=']));
        plain_titles.find_map(|title| Some(guess(labels::axis_kind(title)?.spectral_unit()?, title)))
    };
    with_unit.or_else(of_ocean).or_else(without_unit)
}

/// "Slit width (nm): 2" is not about the axis, and is told by its number. The 1 of cm-1 or 1/cm is none.
fn states_a_number(line: &str) -> bool {
    let without_reciprocals = line.replace("-1", "").replace("1/", "");
    without_reciprocals.contains(|character: char| character.is_ascii_digit())
}
