//! Stepping a setting through its choices with one key.

use crate::console::state::State;
use crate::model::text::rounded;
use crate::model::{Error, Quantity, Result, Unit};
use crate::settings::Key;

/// The width in cm⁻¹ to start from while there is no spectrum.
const FALLBACK_WIDTH: f64 = 4.0;
/// In a spectrum of unknown resolution, the instrument's line is taken to be so many points wide.
const POINTS_PER_RESOLUTION: f64 = 3.0;
/// The first guesses at the slit's width and at the lines' own, in widths of the instrument's line.
const SLIT_WIDTHS: f64 = 1.0;
const LINE_WIDTHS: f64 = 2.0;

/// Whether the setting has choices to step through.
pub(super) fn has_choices(name: &str) -> bool {
    matches!(name, "slit" | "unit" | "quantity") || !choices_in_table(name).is_empty()
}

fn choices_in_table(name: &str) -> Vec<&'static str> {
    Key::named(name).map(|key| key.choices()).unwrap_or_default()
}

/// Whether a value is like `triangle:6.4nm`.
fn has_parameter(value: &str) -> bool {
    value.contains(':')
}

impl State {
    /// Moves a setting so many steps round its choices. From a value that is none of them it goes to the first.
    pub(super) fn cycle_setting(&mut self, name: &'static str, steps: isize) -> Result<()> {
        let current = self.value_in_effect(name);
        if has_parameter(&current) && name != "phase" {
            self.remembered_values.insert(name.into(), current.clone());
        }
        let choices = self.choices_for(name);
        if choices.is_empty() {
            let reason = "any other quantity needs a background; take one with b, or set background";
            return Err(Error::Setting(reason.into()));
        }
        let old_index = choices.iter().position(|choice| *choice == current);
        let new_index = old_index.map_or(0, |index| (index as isize + steps).rem_euclid(choices.len() as isize));

        if name == "self-deconvolve" && self.settings().line_shape.is_none() {
            let line_shape = format!("lorentzian:{}", self.starting_width(LINE_WIDTHS));
            self.layers.chosen.insert("line-shape".into(), line_shape);
        }
        self.change_setting(name, choices[new_index as usize].clone())?;
        if self.notice.is_none() && self.settings().get(name).is_some_and(|value| has_parameter(&value)) {
            self.tell("[ and ] nudge it, and Enter types a value");
        }
        Ok(())
    }

    /// A setting's value. An automatic unit or quantity is given as the one that the spectrum has.
    fn value_in_effect(&self, name: &str) -> String {
        let value = self.settings().get(name).unwrap_or_default();
        match (name, self.latest.spectrum()) {
            ("unit", Some(curve)) if value == "auto" => curve.spectrum.unit.name().into(),
            ("quantity", Some(curve)) if value == "auto" => curve.spectrum.quantity.name().into(),
            _ => value,
        }
    }

    /// The values that a setting's key goes through. The choice that last had a parameter has it again.
    fn choices_for(&self, name: &str) -> Vec<String> {
        let remembered = self.remembered_values.get(name).map(String::as_str);
        let choices = match name {
            "slit" => return self.slit_choices(remembered),
            "unit" => Unit::NAMES.map(|(unit_name, _)| unit_name).into(),
            "quantity" => self.quantity_choices(),
            _ => choices_in_table(name),
        };
        let with_parameter = |choice: &str| match remembered {
            Some(value) if value.split(':').next() == Some(choice) => value.to_string(),
            _ => choice.to_string(),
        };
        choices.into_iter().map(with_parameter).collect()
    }

    /// Off, and both shapes at one width; or, if the last slit was of neither shape, off and that slit.
    fn slit_choices(&self, last_slit: Option<&str>) -> Vec<String> {
        let both_shapes = |width: &str| vec!["off".into(), format!("triangle:{width}"), format!("gaussian:{width}")];
        let Some(last_slit) = last_slit else { return both_shapes(&self.starting_width(SLIT_WIDTHS)) };
        match last_slit.strip_prefix("triangle:").or(last_slit.strip_prefix("gaussian:")) {
            Some(width) => both_shapes(width),
            None => vec!["off".into(), last_slit.into()],
        }
    }

    /// The quantities that the data can give. There are none if the single beam is the only one.
    fn quantity_choices(&self) -> Vec<&'static str> {
        let has_background = self.latest.background_name.is_some();
        let is_ratio = self.latest.spectrum().is_some_and(|curve| curve.spectrum.quantity.is_ratio());
        if !has_background && !is_ratio {
            return Vec::new();
        }
        let mut quantities = vec![Quantity::Absorbance, Quantity::Transmittance, Quantity::Reflectance];
        // A file that holds only a ratio has no single beam to go back to.
        if has_background || self.latest.interferogram.is_some() {
            quantities.push(Quantity::SingleBeam);
        }
        quantities.into_iter().map(|quantity| quantity.name()).collect()
    }

    /// A width with its unit: `multiple` times that of the instrument's own line, or else of a few points.
    fn starting_width(&self, multiple: f64) -> String {
        let as_text = |width: f64, unit: Unit| format!("{}{}", rounded(multiple * width, 2), unit.name());
        if let Some(transform) = self.latest.processed().and_then(|processed| processed.transform()) {
            as_text(transform.geometry.resolution(), Unit::Wavenumber)
        } else if let Some(curve) = self.latest.spectrum() {
            as_text(POINTS_PER_RESOLUTION * curve.spectrum.axis.mean_step(), curve.spectrum.unit)
        } else {
            as_text(FALLBACK_WIDTH, Unit::Wavenumber)
        }
    }
}
