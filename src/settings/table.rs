//! Every setting, once. Flags, TOML keys, the console's panel and the docs are made from this table.

use std::time::Duration;

use super::choices::*;
use super::key::{Key, Scope};
use super::methods::*;
use super::nonlinearity::Nonlinearity;
use super::numbers::*;
use super::syntax::Syntax;
use super::wire::*;
use crate::model::text::{nearest, quoted};
use crate::model::{Error, Length, MAX_SCAN_POINTS, Quantity, Result, Slit, StoredQuantity, Unit};

/// Rows stand under their TOML section and their [`Scope`]. A row is its help, as a doc comment, and then
/// `field "name" "VALUE NAME": Syntax = "default";`
macro_rules! table {
    ($($section:literal $scope:ident { $(#[doc = $help:literal] $field:ident $name:literal $value_name:literal: $syntax:ty = $default:literal;)+ })+) => {
        /// How to talk to a sampler, read a file and compute a spectrum.
        ///
        /// Settings go by the names and values of the command line's flags.
        #[derive(Debug, Clone, PartialEq)]
        pub struct Settings {
            $($(#[doc = $help] pub(crate) $field: <$syntax as Syntax>::Value,)+)+
        }

        pub const KEYS: &[Key] = &[$($(Key {
            name: $name,
            section: $section,
            scope: Scope::$scope,
            default: $default,
            value_name: $value_name,
            help: $help.trim_ascii(),
            named_values: <$syntax as Syntax>::choices,
        },)+)+];

        impl Default for Settings {
            fn default() -> Self {
                static DEFAULTS: std::sync::LazyLock<Settings> = std::sync::LazyLock::new(|| Settings {
                    $($($field: <$syntax as Syntax>::parse($default).expect("every default is tested to parse"),)+)+
                });
                DEFAULTS.clone()
            }
        }

        impl Settings {
            /// Sets the setting `name` from its text, as in `set("apodization", "legendre:18,1.02")`.
            pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
                let wrong = |why| Error::Setting(format!("{name}: {why}"));
                match name {
                    $($($name => self.$field = <$syntax as Syntax>::parse(value).map_err(wrong)?,)+)+
                    _ => return Err(unknown(name)),
                }
                Ok(())
            }

            /// The text of the setting `name`, if there is one of that name.
            pub fn get(&self, name: &str) -> Option<String> {
                match name {
                    $($($name => Some(<$syntax as Syntax>::show(&self.$field).unwrap_or_else(|| $default.into())),)+)+
                    _ => None,
                }
            }
        }
    };
}

table! {
    "sampler" Link {
        /// The serial port to use when none is named
        port "port" "PATH": Option<String> = "none";
        /// Bits a second on the serial line
        baud "baud" "RATE": Whole<50, 100_000_000> = "115200";
        /// The wire protocol: native, text or binary
        protocol "protocol" "NAME": ProtocolName = "native";
        /// Raise DTR on opening; some boards are silent without it, and an Arduino resets
        dtr "dtr" "BOOL": bool = "true";
        /// Raise RTS on opening
        rts "rts" "BOOL": bool = "true";
        /// How long to ignore the port after opening it, while a board boots
        settle "settle" "TIME": Duration = "0s";
        /// How long without samples counts as silence
        silence "silence" "TIME": Duration = "3s";
        /// Text or binary: sent to start; \n, \r and \xHH stand for bytes
        start "start" "TEXT": Option<EscapedBytes> = "none";
        /// Text or binary: sent before closing
        stop "stop" "TEXT": Option<EscapedBytes> = "none";
        /// Text or binary: sent again after each answer, to a rig that speaks only when asked
        poll "poll" "TEXT": Option<EscapedBytes> = "none";
        /// Text or binary: what each value of a sample is: signal, reference, position, sequence, scan or skip
        columns "columns" "ROLES": Columns = "signal";
        /// Text: the base of the numbers, decimal or hex
        radix "radix" "BASE": Radix = "decimal";
        /// Binary: u8, i8, or u16, i16, u24, i24, u32, i32, f32, f64 with le or be; one for all columns or one each
        sample_type "sample-type" "TYPES": Option<SampleTypes> = "none";
        /// The line, or for binary the hex bytes, that comes before a scan
        scan_start "scan-start" "MARKER": Option<String> = "none";
        /// The line, or for binary the hex bytes, that comes after a scan
        scan_end "scan-end" "MARKER": Option<String> = "none";
        /// Text or binary: the samples in a scan
        scan_length "scan-length" "N": Option<Whole<2, MAX_SCAN_POINTS>> = "none";
    }
    "sampler" Input {
        /// The converter's lowest and highest value, by which clipping is seen in a file or on a text or binary rig
        converter "converter" "LOW:HIGH": Option<Span> = "none";
    }
    "input" Input {
        /// What a text file holds: interferogram or spectrum
        kind "kind" "KIND": Option<Kind> = "auto";
        /// Whether each spectrum or scan of a text file is a column or a row: columns or rows
        layout "layout" "LAYOUT": Option<Layout> = "auto";
        /// The column of a text file that holds x: a name, or a number from 1
        x_column "x-column" "COLUMN": Option<String> = "auto";
        /// The detector's or spectrum's column in a text file: a name, or a number from 1
        signal "signal" "COLUMN": Option<String> = "auto";
        /// The reference laser's column in a text file, or a file that holds it
        reference "reference" "COLUMN|FILE": Option<String> = "auto";
        /// The column of a text file that holds the stage's position
        position "position" "COLUMN": Option<String> = "auto";
        /// The block of a vendor's file to use, as `info` lists them, or the sheet of a workbook
        block "block" "NAME": Option<String> = "auto";
        /// The measurement to use, by number or name, instead of a recording's last or a group's first
        measurement "measurement" "NUMBER|NAME": Option<String> = "auto";
        /// The decimal mark of a text file: point or comma
        decimal "decimal" "MARK": Option<Decimal> = "auto";
        /// The unit of a spectrum file's x: cm-1, um, nm or thz
        input_unit "input-unit" "UNIT": Option<Unit> = "auto";
        /// What a spectrum file's y is: single-beam, transmittance, absorbance, reflectance, kubelka-munk, or with its scale %T, %R, mAU, fractional-transmittance or -reflectance
        input_quantity "input-quantity" "QUANTITY": Option<StoredQuantity> = "auto";
    }
    "interferometer" Scan {
        /// Optical path difference between samples, such as 0.833um or 632.991nm; with a position column, that of one unit of it
        step "step" "LENGTH": Option<Length> = "auto";
        /// Wavelength of the reference laser, such as 632.991nm or HeNe
        laser "laser" "LENGTH": Option<Length> = "auto";
        /// Samples to one fringe of the laser, where it triggers the converter: 1, 2, 0.5 …; with a laser channel, how many to make, else 8
        samples_per_fringe "samples-per-fringe" "N": Option<Positive> = "auto";
        /// Whether a record holds a forward and a backward sweep, end to end: auto, one or two
        sweeps "sweeps" "N": SweepsPerRecord = "auto";
        /// Undo a detector's curved response as A·(y + B·y²); auto finds B from the false light outside the detector's band
        nonlinearity "nonlinearity" "auto|B[,A]": Nonlinearity = "off";
        /// Divide a DC-coupled detector's scan by its drifting level: on, or the wavenumber below which all is drift; on is 100
        brightness "brightness" "on|CM-1": Option<DriftCutoff> = "off";
    }
    "processing" Scan {
        /// Index, from 0, of the sample at zero path difference, instead of the search
        zpd "zpd" "INDEX": Option<Whole<0, MAX_SCAN_POINTS>> = "auto";
        /// Replace a lone sample that no light could have made with what its neighbours predict
        repair_spikes "repair-spikes" "BOOL": bool = "true";
        /// Leave out scans that are clipped, frozen or unlike the others
        screen "screen" "BOOL": bool = "true";
        /// Samples by which scans may differ in length and still be co-added
        length_tolerance "length-tolerance" "N": Option<Whole<0, MAX_SCAN_POINTS>> = "auto";
    }
    "processing" Transform {
        /// The window: boxcar, triangular, happ-genzel, hann, blackman-harris-3 or -4, norton-beer-weak, -medium or -strong, legendre:ORDER,X0, or with lobe=5% or width=3cm-1 in place of X0
        apodization "apodization" "WINDOW": Apodization = "norton-beer-medium";
        /// Phase correction: none, magnitude, linear, mertz, forman, forman:PASSES, fan-xu or stored
        phase "phase" "METHOD": PhaseMethod = "mertz";
        /// Resolution in cm⁻¹, as 0.9/L; by default all that was measured. A spectrum from a file is lowered to it
        resolution "resolution" "CM-1": Option<Wavenumbers> = "all";
        /// Resolution of the phase in cm⁻¹, as 0.9/L
        phase_resolution "phase-resolution" "CM-1": Wavenumbers = "32";
        /// The transform has F times the power of two at or above 2L
        zero_fill "zero-fill" "F": ZeroFill = "2";
        /// Whose DC removal, window ends, ramp and phase window to use: standard, opus or omnic
        convention "convention" "NAME": Convention = "standard";
        /// A factor on the single beam, which is otherwise in signal units per cm⁻¹
        scale "scale" "FACTOR": Positive = "1";
    }
    "processing" Spectrum {
        /// A file to divide by, or none; by default the data's own background, if it has one
        background "background" "FILE": Background = "auto";
        /// single-beam, transmittance, absorbance, reflectance, phase or interferogram
        quantity "quantity" "QUANTITY": Option<Quantity> = "auto";
        /// The share of the background's peak below which there is no light to divide by
        light_threshold "light-threshold" "SHARE": NotNegative = "0.001";
        /// A factor on every wavenumber: a line's true position over its measured one
        calibration "calibration" "FACTOR": CalibrationFactor = "1";
        /// The unit of the axis: cm-1, um, nm or thz
        unit "unit" "UNIT": Option<Unit> = "auto";
        /// Give a single beam per wavenumber, as it was measured, or per unit of the axis: wavenumber or axis
        density "density" "PER": Density = "wavenumber";
        /// The part of the axis to keep, such as 400:4000, in the axis's unit unless it names one
        range "range" "FROM:TO": Option<Span> = "all";
    }
    "processing" Treatment {
        /// The slit function to remove: triangle:FWHM, gaussian:FWHM, aperture:MRAD, monochromator:60A/mm,0.25mm,4 (dispersion, slit, f-number) or file:PATH
        slit "slit" "SLIT": Option<Slit> = "off";
        /// Strength of the regularization in removing the slit: auto, or a number; 0 is the exact inverse
        regularization "regularization" "STRENGTH": Option<NotNegative> = "auto";
        /// The baseline to subtract: rubber-band
        baseline "baseline" "METHOD": Option<BaselineMethod> = "off";
        /// Narrow the lines: derivative, derivative-full or fourier
        self_deconvolve "self-deconvolve" "METHOD": Option<NarrowingMethod> = "off";
        /// The lines' own shape, for self-deconvolution: lorentzian:FWHM or gaussian:FWHM
        line_shape "line-shape" "SHAPE": Option<NaturalLine> = "none";
        /// Terms of the derivative operators' series
        order "order" "N": Whole<1, 16> = "4";
        /// Their smoothing: auto, or the width of the finest detail kept, in the line shape's unit; 0 is none
        smoothing "smoothing" "WIDTH": Option<NotNegative> = "auto";
        /// How many times narrower the fourier method makes a line
        narrowing "narrowing" "FACTOR": NarrowingFactor = "2";
    }
    "console" Screen {
        /// The most frames a second; lower it on a slow link
        frame_rate "frame-rate" "N": FrameRate = "10";
        /// What plots are drawn with: braille, blocks or ascii; blocks where TERM is linux
        plot "plot" "STYLE": Option<PlotStyle> = "auto";
        /// How many scans the console co-adds for a background or a sample
        measure_scans "measure-scans" "N": Whole<1, 1_000_000_000> = "16";
        /// How long a console that has lost its terminal goes on measuring; auto is 12h over SSH, and else 0s
        linger "linger" "TIME": Option<Duration> = "auto";
    }
}

fn unknown(name: &str) -> Error {
    let hint = match nearest(&name.replace('_', "-"), KEYS.iter().map(|key| key.name)) {
        Some(known) => format!("did you mean {known}?"),
        None => "`centerburst process --help` lists the settings".into(),
    };
    Error::Setting(format!("there is no setting {}; {hint}", quoted(name)))
}

impl Key {
    pub fn named(name: &str) -> Result<&'static Self> {
        KEYS.iter().find(|key| key.name == name).ok_or_else(|| unknown(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn every_default_prints_as_the_table_has_it() {
        let settings = Settings::default();
        for key in KEYS {
            assert_eq!(settings.get(key.name).as_deref(), Some(key.default));
        }
    }

    #[test]
    fn senseless_values_are_refused_with_the_reason() {
        for (name, value, reason) in [
            ("apodization", "legendre:17,1.02", "even Legendre order"),
            ("apodization", "legendre:18,0.9", "x0 from 1"),
            ("apodization", "han", "did you mean hann?"),
            ("slit", "triangle:-3", "above zero"),
            ("step", "0.833", "a number and a unit"),
            ("resolution", "nan", "above zero"),
            ("range", "400:400", "two different ends"),
            ("apodisation", "hann", "did you mean apodization?"),
        ] {
            let error = Settings::default().set(name, value).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(3000))]
        #[test]
        fn whatever_is_accepted_prints_as_text_that_means_the_same(
            key in 0..KEYS.len(),
            value in "(legendre:|triangle:|gaussian:|forman:|lorentzian:|)[-0-9.]{0,4}(e-?[0-9]{1,3})?(nm|um|cm-1|µ|)([,:][0-9.]{1,4})?",
        ) {
            let name = KEYS[key].name;
            let mut first = Settings::default();
            let mut second = Settings::default();
            if first.set(name, &value).is_ok() {
                second.set(name, &first.get(name).unwrap()).unwrap();
            }
            prop_assert_eq!(first, second);
        }
    }
}
