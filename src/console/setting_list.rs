//! The settings as the console lists them: their order, and which of them apply to what is open.

use crate::settings::{KEYS, Key, NarrowingMethod, Scope, Settings};
use crate::snapshot::Snapshot;

/// The settings that head the panel; the rest follow in the table's order.
const LISTED_FIRST: &[&str] = &[
    "apodization",
    "phase",
    "slit",
    "self-deconvolve",
    "quantity",
    "unit",
    "resolution",
    "zero-fill",
    "phase-resolution",
    "regularization",
    "line-shape",
    "order",
    "smoothing",
    "narrowing",
    "baseline",
    "background",
    "range",
];

/// The names of the panel's settings, in order. Those for opening a file or a port come last.
pub fn names_in_panel() -> Vec<&'static str> {
    let mut keys: Vec<&Key> = KEYS.iter().collect();
    keys.sort_by_key(|key| {
        let place = LISTED_FIRST.iter().position(|name| *name == key.name).unwrap_or(usize::MAX);
        let is_for_opening = key.scope <= Scope::Input;
        (place, is_for_opening)
    });
    keys.iter().map(|key| key.name).collect()
}

/// Why the setting `name` changes nothing as things stand, if that is so.
pub fn why_inapplicable(name: &str, settings: &Settings, snapshot: &Snapshot) -> Option<&'static str> {
    let scope = Key::named(name).ok()?.scope;
    let is_already_spectrum = snapshot.interferogram.is_none() && snapshot.result.is_some();
    let is_data_file = snapshot.source.measurement.is_none();
    match scope {
        Scope::Scan | Scope::Transform if is_already_spectrum => return Some("the data are already a spectrum"),
        Scope::Link => return Some("it is read when a port is opened, with o"),
        Scope::Input if !is_data_file => return Some("it is for reading a data file"),
        _ => {}
    }

    let narrows_by_fourier = settings.self_deconvolve == Some(NarrowingMethod::Fourier);
    match name {
        "measure-scans" | "linger" if snapshot.run().is_none() => Some("there is no live instrument"),
        "phase-resolution" if !settings.phase.measures_phase() => Some("this phase method measures no phase"),
        "regularization" if settings.slit.is_none() => Some("no slit is being removed"),
        "line-shape" | "order" | "smoothing" | "narrowing" if settings.self_deconvolve.is_none() => {
            Some("self-deconvolution is off")
        }
        "order" if narrows_by_fourier => Some("fourier has no series"),
        "narrowing" if !narrows_by_fourier => Some("it is for fourier"),
        "light-threshold" if snapshot.background_name.is_none() => Some("there is no background"),
        _ => None,
    }
}
