//! Raising or lowering the number in a setting by a step that suits that setting.

use super::cycle::has_choices;
use crate::console::prompt::Question;
use crate::console::state::State;
use crate::dsp::fourier::window::Window;
use crate::model::text::{exact, round_to, rounded};
use crate::model::{NumberWithUnit, Result};
use crate::settings::Apodization;

/// What a step multiplies a number by, unless its setting has a step of its own.
const USUAL_FACTOR: f64 = 1.05;
/// The step of what sets the wavenumber scale: 10 parts in a million.
const SCALE_STEP: f64 = 1e-5;
/// The step of a Legendre window's x0 is this over the square of its order: 0.002 at order 18.
const LEGENDRE_STEP: f64 = 0.65;

/// The settings that a step doubles or halves.
const DOUBLED: &[&str] = &[
    "resolution",
    "phase-resolution",
    "zero-fill",
    "measure-scans",
    "frame-rate",
    "regularization",
    "light-threshold",
];
/// The settings that count something.
const RAISED_BY_ONE: &[&str] = &["order", "zpd", "length-tolerance", "scan-length"];
/// Settings whose numbers name something, or are a pair, so that a step would mean nothing.
const NEVER_NUDGED: &[&str] = &[
    "range",
    "converter",
    "baud",
    "scan-start",
    "scan-end",
    "signal",
    "reference",
    "position",
    "block",
    "measurement",
];

impl State {
    /// A setting without a number to change goes to its next choice, or else is asked for.
    pub(super) fn nudge_selected_setting(&mut self, steps: isize) -> Result<()> {
        let name = self.selected_setting;
        match self.nudged_value(name, steps) {
            Some(value) => self.change_setting(name, value),
            None if has_choices(name) => self.cycle_setting(name, steps),
            None => self.ask(Question::SelectedSetting),
        }
    }

    fn nudged_value(&self, name: &str, steps: isize) -> Option<String> {
        if NEVER_NUDGED.contains(&name) {
            return None;
        }
        let value = self.settings().get(name).unwrap_or_default();
        if name == "apodization"
            && let Some(Window::Legendre { order, x0 }) = self.window_in_use()
        {
            let step = round_to(LEGENDRE_STEP / f64::from(order).powi(2), 1);
            let new_x0 = (x0 + step * steps as f64).max(1.0);
            return Some(format!("legendre:{order},{}", rounded(new_x0, 10)));
        }
        if name == "phase" && value.starts_with("forman") {
            let passes: isize = value.trim_start_matches("forman:").parse().unwrap_or(1);
            return Some(format!("forman:{}", passes + steps));
        }
        if name == "step" || name == "laser" {
            return nudged_length(&value, steps);
        }
        match value.parse().ok().or_else(|| self.automatic_number(name)) {
            Some(number) => self.nudged_number(name, number, steps),
            None => with_first_number_scaled(&value, steps),
        }
    }

    fn nudged_number(&self, name: &str, number: f64, steps: isize) -> Option<String> {
        let doubled = number * 2f64.powi(steps as i32);
        if name == "resolution" && doubled < self.finest_resolution() {
            Some("all".into())
        } else if DOUBLED.contains(&name) {
            Some(rounded(doubled, 6))
        } else if RAISED_BY_ONE.contains(&name) {
            Some(exact(number + steps as f64))
        } else if name == "calibration" {
            Some(rounded(number + SCALE_STEP * steps as f64, 10))
        } else {
            with_first_number_scaled(&exact(number), steps)
        }
    }

    /// The window that the settings name, or the one that was solved for the goal that they give.
    fn window_in_use(&self) -> Option<Window> {
        match self.settings().apodization {
            Apodization::Fixed(window) => Some(window),
            Apodization::Solved { .. } => Some(self.latest.processed()?.transform()?.window),
        }
    }

    /// In cm⁻¹, and 0 if nothing is being transformed.
    fn finest_resolution(&self) -> f64 {
        let transform = self.latest.processed().and_then(|processed| processed.transform());
        transform.map_or(0.0, |transform| transform.geometry.finest_resolution())
    }

    /// The number to start from when a setting is automatic: the one that the pipeline has found.
    fn automatic_number(&self, name: &str) -> Option<f64> {
        let processed = self.latest.processed();
        match name {
            "resolution" => {
                // The power of two below it, so that the steps are the customary 2, 4, 8 cm⁻¹.
                let resolution = processed?.transform()?.geometry.resolution();
                Some(2f64.powf(resolution.log2().floor()))
            }
            "smoothing" => Some(processed?.narrowing?.smoothing),
            "regularization" => Some(processed?.slit_removed?.strength),
            "zpd" => Some(self.latest.interferogram.as_ref()?.spectrum.axis.nearest(0.0) as f64),
            _ => None,
        }
    }
}

/// A length that sets the wavenumber scale, such as the laser's `632.8nm`, moved by so many steps.
fn nudged_length(value: &str, steps: isize) -> Option<String> {
    let NumberWithUnit { value: length, unit } = NumberWithUnit::parse(value)?;
    let new_length = length * (1.0 + SCALE_STEP * steps as f64);
    Some(format!("{}{unit}", rounded(new_length, 9)))
}

/// `value`, such as `triangle:6.4nm`, with its first number moved by so many of the usual steps.
fn with_first_number_scaled(value: &str, steps: isize) -> Option<String> {
    let parameters_start = value.find(':').map_or(0, |colon| colon + 1);
    let (shape, parameters) = value.split_at(parameters_start);
    let first_end = parameters.find(',').unwrap_or(parameters.len());
    let (first_parameter, later_parameters) = parameters.split_at(first_end);

    let NumberWithUnit { value: number, unit } = NumberWithUnit::parse(first_parameter)?;
    let scaled = number * USUAL_FACTOR.powi(steps as i32);
    Some(format!("{shape}{}{unit}{later_parameters}", rounded(scaled, 3)))
}
