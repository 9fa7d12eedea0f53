//! Telling the user of a flag that does nothing. Settings from a file serve many inputs, and get no such note.

use super::choices::{Background, NarrowingMethod};
use super::key::{Key, Layer, Scope};
use super::methods::PhaseMethod;
use super::table::Settings;
use super::wire::ProtocolName;
use crate::model::{Note, NoteKind, Quantity};

/// What a command reads, as far as it decides which settings count.
#[derive(Debug, Clone, Copy, Default)]
pub struct InputFacts {
    /// The name of the file's format, such as `text` or `recording`.
    pub format: &'static str,
    /// Whether the file is a group, a series or an image.
    pub has_series: bool,
    /// Whether the sample is a spectrum already.
    pub is_spectrum: bool,
    /// Whether the background is an interferogram, which is then transformed.
    pub transforms_background: bool,
    /// Whether a background is read from another file, which the settings for reading act on too.
    pub reads_background: bool,
    /// Whether the scans are resampled on a laser's or a position's channel.
    pub is_resampled: bool,
    /// The most that are co-added at once.
    pub scans: usize,
}

/// A note for each of the `typed` flags for which `why_unused` gives a cause. Those with one cause share a note.
pub fn notes_on(typed: &Layer, why_unused: impl Fn(&Key) -> Option<&'static str>) -> Vec<Note> {
    let unused: Vec<_> = typed.keys().filter_map(|name| Some((name, why_unused(Key::named(name).ok()?)?))).collect();
    let mut notes = Vec::new();
    for (place, (_, cause)) in unused.iter().enumerate() {
        if unused[..place].iter().all(|(_, earlier)| earlier != cause) {
            let flags: Vec<String> =
                unused.iter().filter(|(_, own)| own == cause).map(|(name, _)| format!("--{name}")).collect();
            let verb = if flags.len() == 1 { "has" } else { "have" };
            notes.push(Note::new(NoteKind::FlagUnused, format!("{} {verb} no effect: {cause}", flags.join(", "))));
        }
    }
    notes
}

impl InputFacts {
    /// Why `key` does nothing to the reading of such an input.
    pub fn unused_in_reading(&self, key: &Key) -> Option<&'static str> {
        let is_recording = self.format == "recording";
        let is_text = matches!(self.format, "text" | "xlsx");
        match key.name {
            "measurement" if !is_recording && !self.has_series => Some("the file holds one measurement"),
            "block" if is_recording => Some("a recording has no blocks"),
            "converter" if is_recording && !self.reads_background => Some("a recording has its own"),
            "converter" if self.is_spectrum && !self.transforms_background => Some("the data are a spectrum already"),
            _ if key.scope == Scope::Link => Some("a file is read, and no port"),
            _ if self.reads_background => None,
            "kind" if !is_text && self.format != "npy" => Some("the file says what it holds"),
            "layout" | "x-column" | "signal" | "position" | "decimal" if !is_text => {
                Some("the file is not columns of text")
            }
            "reference" if is_recording => Some("a recording has its own channels"),
            "reference" | "position" if self.is_spectrum => Some("the data are a spectrum already"),
            "input-unit" | "input-quantity" if !self.is_spectrum => Some("the data are an interferogram"),
            _ => None,
        }
    }

    /// Why `key` does nothing to the reading or the processing of such an input.
    pub fn unused(&self, key: &Key, settings: &Settings) -> Option<&'static str> {
        let is_of_interferograms = matches!(key.scope, Scope::Scan | Scope::Transform);
        if !is_of_interferograms {
            return self.unused_in_reading(key);
        }
        if self.is_spectrum && !self.transforms_background {
            let lowers_resolution =
                key.name == "resolution" || key.name == "apodization" && settings.resolution.is_some();
            return (!lowers_resolution).then_some("the data are a spectrum already");
        }
        match key.name {
            "screen" | "length-tolerance" if self.scans < 2 => Some("no scans are co-added"),
            "laser" | "samples-per-fringe" if settings.step.is_some() && !self.is_resampled => {
                Some("the step is known, and there is no laser's channel")
            }
            _ => None,
        }
    }
}

impl Settings {
    /// Why `key` does nothing beside the other settings, when `quantity` is delivered.
    pub(crate) fn unused_for(&self, key: &Key, quantity: Quantity, divides: bool) -> Option<&'static str> {
        let is_off = self.get(key.name).is_some_and(|value| value == "off");
        let by_series =
            matches!(self.self_deconvolve, Some(NarrowingMethod::Derivative | NarrowingMethod::DerivativeFull));
        let is_after_transform = key.scope > Scope::Transform && key.scope < Scope::Screen && key.name != "quantity";
        let names_background = matches!(self.background, Background::File(_));
        match key.name {
            "convention" => None,
            "background" if !names_background => None,
            _ if quantity == Quantity::Interferogram
                && (key.scope == Scope::Transform || is_after_transform)
                && !is_off =>
            {
                Some("an interferogram is not transformed")
            }
            "apodization" | "scale" | "phase" if quantity == Quantity::Phase => Some("it does not act on the phase"),
            _ if quantity == Quantity::Phase && key.scope == Scope::Treatment && !is_off => {
                Some("it does not act on the phase")
            }
            "background" if !divides && self.phase != PhaseMethod::Stored => Some("the quantity is not a ratio"),
            "density" if quantity != Quantity::SingleBeam => Some("only a single beam is a density"),
            "light-threshold" if !divides => Some("nothing is divided by a background"),
            "phase-resolution" if !self.phase.measures_phase() && quantity != Quantity::Phase => {
                Some("this phase method measures no phase")
            }
            "regularization" if self.slit.is_none() => Some("no --slit is removed"),
            "line-shape" | "order" | "smoothing" | "narrowing" if self.self_deconvolve.is_none() => {
                Some("--self-deconvolve is off")
            }
            "order" | "smoothing" if !by_series => Some("only the derivative methods use it"),
            "narrowing" if by_series => Some("only the fourier method uses it"),
            _ => None,
        }
    }

    /// Why `key` does nothing to a run on a live sampler.
    pub(crate) fn unused_live(&self, key: &Key) -> Option<&'static str> {
        let is_native = self.protocol == ProtocolName::Native;
        match key.name {
            "start" | "stop" | "poll" | "columns" | "radix" | "sample-type" | "scan-start" | "scan-end"
            | "scan-length" | "converter"
                if is_native =>
            {
                Some("the protocol is native; see --protocol")
            }
            "radix" if self.protocol != ProtocolName::Text => Some("only the text protocol uses it"),
            "sample-type" if self.protocol != ProtocolName::Binary => Some("only the binary protocol uses it"),
            "converter" => None,
            _ if key.scope == Scope::Input && !matches!(self.background, Background::File(_)) => {
                Some("a port is read, and no file")
            }
            _ => None,
        }
    }
}
