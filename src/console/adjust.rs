//! Changing settings from the keyboard: stepping, nudging, undoing and saving.

use super::prompt::Question;
use super::state::State;
use crate::acquisition::Command;
use crate::dsp::fourier::window::Window;
use crate::formats::{output, read_text};
use crate::model::text::{counted, exact, round_to, rounded};
use crate::model::{Error, NumberWithUnit, Quantity, Result, Unit};
use crate::settings::{Apodization, KEYS, NarrowingMethod, PhaseMethod, Scope, Settings, to_toml, user_file};

fn choices_of(name: &str) -> Vec<&'static str> {
    crate::settings::Key::named(name).map(|key| key.choices()).unwrap_or_default()
}

const UNDO_DEPTH: usize = 1000;

/// The settings that head the panel; the rest follow in the table's order.
const FIRST: &str = "apodization phase slit self-deconvolve quantity unit resolution zero-fill phase-resolution regularization \
                     line-shape order smoothing narrowing baseline background range";

/// The panel's settings, in order. Those for opening a file or a port come last.
pub fn panel() -> Vec<&'static str> {
    let mut keys: Vec<_> = KEYS.iter().collect();
    keys.sort_by_key(|key| {
        (FIRST.split(' ').position(|name| name == key.name).unwrap_or(usize::MAX), key.scope <= Scope::Input)
    });
    keys.iter().map(|key| key.name).collect()
}

/// `value`, such as `triangle:6.4nm`, with its first number moved `by` steps of about 5%.
fn scaled(value: &str, by: isize) -> Option<String> {
    let (shape, rest) = value.split_at(value.find(':').map_or(0, |colon| colon + 1));
    let (first, others) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
    let NumberWithUnit { value: number, unit } = NumberWithUnit::parse(first)?;
    Some(format!("{shape}{}{unit}{others}", rounded(number * 1.05f64.powi(by as i32), 3)))
}

impl State {
    pub fn select(&mut self, by: isize) {
        let names = panel();
        let at = names.iter().position(|name| *name == self.selected).unwrap_or(0);
        self.selected = names[at.saturating_add_signed(by).min(names.len() - 1)];
        self.full_screen = false;
        let help = KEYS.iter().find(|key| key.name == self.selected).map_or("", |key| key.help);
        self.tell(
            self.why_idle(&self.settings(), self.selected)
                .map_or(help.into(), |why| format!("{} does not apply: {why}", self.selected)),
        );
    }

    /// Why a setting changes nothing as things stand.
    pub fn why_idle(&self, settings: &Settings, name: &str) -> Option<&'static str> {
        let stage = KEYS.iter().find(|key| key.name == name)?.scope;
        let is_spectrum = self.latest.interferogram.is_none() && self.latest.result.is_some();
        let is_file = self.latest.source.measurement.is_none();
        Some(match name {
            _ if is_spectrum && matches!(stage, Scope::Scan | Scope::Transform) => "the data are already a spectrum",
            _ if stage == Scope::Link => "it is read when a port is opened, with o",
            _ if stage == Scope::Input && !is_file => "it is for reading a data file",
            "measure-scans" if self.latest.run().is_none() => "there is no live instrument",
            "phase-resolution" if matches!(settings.phase, PhaseMethod::None | PhaseMethod::Magnitude) => {
                "this phase method measures no phase"
            }
            "regularization" if settings.slit.is_none() => "no slit is being removed",
            "line-shape" | "order" | "smoothing" | "narrowing" if settings.self_deconvolve.is_none() => {
                "self-deconvolution is off"
            }
            "order" if settings.self_deconvolve == Some(NarrowingMethod::Fourier) => "fourier has no series",
            "narrowing" if settings.self_deconvolve != Some(NarrowingMethod::Fourier) => "it is for fourier",
            "light-threshold" if self.latest.background_name.is_none() => "there is no background",
            _ => return None,
        })
    }

    fn apply(&mut self) {
        self.held = false;
        self.send(Command::Layers(self.layers.clone()));
    }

    /// Gives a setting the user's value, or takes that back.
    pub fn change(&mut self, name: &'static str, value: Option<String>) -> Result<()> {
        let before = self.layers.chosen.clone();
        match value {
            Some(value) => {
                Settings::default().set(name, &value).map(|()| self.layers.chosen.insert(name.into(), value))?
            }
            None => self.layers.chosen.remove(name),
        };
        self.selected = name;
        if self.layers.chosen != before {
            self.undo.drain(..self.undo.len().saturating_sub(UNDO_DEPTH));
            self.undo.push(before);
            self.apply();
        }
        if let Some(why) = self.why_idle(&self.settings(), name) {
            self.tell(format!("{name} does not apply: {why}"));
        }
        Ok(())
    }

    pub fn undo(&mut self) {
        let Some(before) = self.undo.pop() else { return self.tell("there is nothing to undo") };
        self.layers.chosen = before;
        self.apply();
    }

    /// Writes what was changed here or by a flag, except what is about one file.
    pub fn save(&mut self) -> Result<()> {
        let path = self
            .config
            .clone()
            .or_else(user_file)
            .ok_or(Error::File("there is no home folder; name a file with --config".into()))?;
        let mut layer = self.layers.chosen.clone();
        layer.retain(|name, _| name != "zpd" && KEYS.iter().any(|key| key.name == name && key.scope != Scope::Input));
        let text = to_toml(&if path.exists() { read_text(&path)? } else { String::new() }, &layer)?;
        let folder = output::folder_of(&path);
        std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
        output::to_file(&path, true, |out| out.write_all(text.as_bytes()))?;
        self.tell(format!("saved {} to {}", counted(layer.len(), "setting"), path.display()));
        Ok(())
    }

    /// A width to start from: about that of the instrument's own line, or else of a few points.
    fn usual_width(&self, factor: f64) -> String {
        let by_resolution = self
            .latest
            .processed()
            .and_then(|outcome| outcome.transform())
            .map(|recipe| (recipe.geometry.resolution(), Unit::Wavenumber));
        let by_points =
            self.latest.spectrum().map(|curve| (3.0 * curve.spectrum.axis.mean_step(), curve.spectrum.unit));
        let (width, unit) = by_resolution.or(by_points).unwrap_or((4.0, Unit::Wavenumber));
        format!("{}{}", rounded(factor * width, 2), unit.name())
    }

    /// The values that a setting's key goes through, and the one that it is at.
    fn ring(&mut self, name: &'static str) -> (Vec<String>, String) {
        let now = self.settings().get(name).unwrap_or_default();
        if now.contains(':') && name != "phase" {
            self.remembered.insert(name.into(), now.clone());
        }
        let (kept, shown) = (self.remembered.get(name), self.latest.spectrum().map(|curve| &curve.spectrum));
        let same_kind = |choice: &str| kept.filter(|kept| kept.split(':').next() == Some(choice)).cloned();
        let names =
            |names: &[&str]| names.iter().map(|choice| same_kind(choice).unwrap_or(choice.to_string())).collect();
        let or_shown = |shown: Option<&str>| {
            if now == "auto" { shown.unwrap_or("auto").into() } else { now.clone() }
        };
        match name {
            "slit" => {
                let width = kept
                    .and_then(|kept| kept.strip_prefix("triangle:").or(kept.strip_prefix("gaussian:")))
                    .map_or(self.usual_width(1.0), String::from);
                let ring = vec!["off".into(), format!("triangle:{width}"), format!("gaussian:{width}")];
                (kept.filter(|kept| !ring.contains(kept)).map_or(ring, |other| vec!["off".into(), other.clone()]), now)
            }
            "unit" => (names(&Unit::NAMES.map(|it| it.0)), or_shown(shown.map(|it| it.unit.name()))),
            "quantity" => {
                let (has_ratio, is_raw) = (self.latest.background_name.is_some(), self.latest.interferogram.is_some());
                let ratio = has_ratio || shown.is_some_and(|it| it.quantity.is_ratio());
                let offered = [
                    (Quantity::Absorbance, ratio),
                    (Quantity::Transmittance, ratio),
                    (Quantity::Reflectance, ratio),
                    (Quantity::SingleBeam, is_raw || has_ratio || !ratio),
                ];
                let ring: Vec<&str> = offered.iter().filter(|it| it.1).map(|it| it.0.name()).collect();
                (if ring.len() > 1 { names(&ring) } else { Vec::new() }, or_shown(shown.map(|it| it.quantity.name())))
            }
            _ => (names(&choices_of(name)), now),
        }
    }

    pub fn cycle(&mut self, name: &'static str, by: isize) -> Result<()> {
        let (ring, now) = self.ring(name);
        if ring.is_empty() {
            return Err(Error::Setting(
                "any other quantity needs a background; take one with b, or set background".into(),
            ));
        }
        let at = ring
            .iter()
            .position(|choice| *choice == now)
            .map_or(0, |at| (at as isize + by).rem_euclid(ring.len() as isize));
        if name == "self-deconvolve" && self.settings().line_shape.is_none() {
            self.layers.chosen.insert("line-shape".into(), format!("lorentzian:{}", self.usual_width(2.0)));
        }
        self.change(name, Some(ring[at as usize].clone()))?;
        if self.message.is_none() && self.settings().get(name).is_some_and(|it| it.contains(':')) {
            self.tell("[ and ] nudge it, and Enter types a value");
        }
        Ok(())
    }

    pub fn nudge(&mut self, by: isize) -> Result<()> {
        let (name, settings, outcome) = (self.selected, self.settings(), self.latest.processed());
        let now = settings.get(name).unwrap_or_default();
        let automatic = match name {
            "resolution" => outcome
                .and_then(|it| it.transform())
                .map(|recipe| 2f64.powf(recipe.geometry.resolution().log2().floor())),
            "smoothing" => outcome.and_then(|it| it.narrowing).map(|report| report.smoothing),
            "regularization" => outcome.and_then(|it| it.slit_removed).map(|report| report.strength),
            "zpd" => self.latest.interferogram.as_ref().map(|curve| curve.spectrum.axis.nearest(0.0) as f64),
            _ => None,
        };
        let number = now.parse::<f64>().ok().or(automatic);
        let finest = outcome.and_then(|it| it.transform()).map_or(0.0, |recipe| recipe.geometry.finest_resolution());
        let value = match (
            name,
            outcome
                .and_then(|it| it.transform())
                .map(|recipe| recipe.window)
                .filter(|_| now.contains('='))
                .map_or(settings.apodization, Apodization::Fixed),
            number,
        ) {
            ("apodization", Apodization::Fixed(Window::Legendre { order, x0 }), _) => {
                let step = round_to(0.65 / f64::from(order).powi(2), 1);
                Some(format!("legendre:{order},{}", rounded((x0 + step * by as f64).max(1.0), 10)))
            }
            ("resolution", _, Some(number)) if number * 2f64.powi(by as i32) < finest => Some("all".into()),
            (
                "resolution" | "phase-resolution" | "zero-fill" | "measure-scans" | "frame-rate" | "regularization"
                | "light-threshold",
                _,
                Some(number),
            ) => Some(rounded(number * 2f64.powi(by as i32), 6)),
            ("order" | "zpd" | "length-tolerance" | "scan-length", _, Some(number)) => Some(exact(number + by as f64)),
            ("calibration", _, Some(number)) => Some(rounded(number + 1e-5 * by as f64, 10)),
            ("phase", ..) if now.starts_with("forman") => {
                Some(format!("forman:{}", now.trim_start_matches("forman:").parse().unwrap_or(1) + by))
            }
            (
                "range" | "converter" | "baud" | "scan-start" | "scan-end" | "signal" | "reference" | "position"
                | "block" | "measurement",
                ..,
            ) => None,
            ("step" | "laser", ..) => NumberWithUnit::parse(&now).map(|NumberWithUnit { value: length, unit }| {
                format!("{}{unit}", rounded(length * (1.0 + 1e-5 * by as f64), 9))
            }),
            _ => scaled(&number.map_or(now, exact), by),
        };
        match value {
            Some(value) => self.change(name, Some(value)),
            None if matches!(name, "slit" | "unit" | "quantity") || !choices_of(name).is_empty() => {
                self.cycle(name, by)
            }
            None => self.ask(Question::Selected),
        }
    }
}
