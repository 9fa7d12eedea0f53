//! Labels as instruments and people write them, and names that look like labels.

use super::*;
use crate::model::Unit::{Micrometre, Nanometre, Terahertz, Wavenumber};

#[test]
fn an_x_label_gives_its_unit_whatever_else_it_holds() {
    for (unit_named, labels) in [
        (Some(Wavenumber), &["cm-1", "1/CM", "Wave number", "Position (cm⁻¹)", "Raman shift 785 nm", "cm$^{-1}$"][..]),
        (
            Some(Wavenumber),
            &["Wavenumber (4 cm-1 resolution)", "Frequency [cm^-1]", "Wellenzahl", "Nombre d'onde", "wavenumber_cm-1"],
        ),
        (Some(Nanometre), &["Wavelength 1000-2500 nm", "1000 to 2500 nm", "NANOMETERS", "x2 nm", "Wavelength 2 (nm)"]),
        (Some(Micrometre), &["µm", "Wavelength (Âµm)", "lambda / microns"]),
        (Some(Terahertz), &["frequency_thz"]),
        (None, &["Laser wavelength 633 nm", "20 um film", "Resolution: 4 cm-1", "Wavenumber (1/m)", "Wavenumber (nm)"]),
        (None, &["Displacement (um)", "OPD (um)", "Wavelength", "Energy (eV)"]),
    ] {
        for label in labels {
            assert_eq!(unit(label), unit_named, "{label}");
        }
    }
}

#[test]
fn the_axes_of_interferograms_are_told_apart() {
    for (kind, labels) in [
        (Some(AxisKind::Time), &["second", "Time (ms)", "Zeit", "in s", "t [s]", "millis", "Delay (ps)"][..]),
        (Some(AxisKind::Travel), &["Displacement (um)", "Position (mm)", "x / mm", "Mirror travel"]),
        (Some(AxisKind::PathDifference), &["opd_cm", "Optical path difference (µm)"]),
        (Some(AxisKind::Index), &["index", "Sequence", "No.", "Unnamed: 0", "Sample number"]),
        (None, &["Integration time (ms)", "Number of points", "x", "X_Value", "sample holder"]),
    ] {
        for label in labels {
            assert_eq!(axis_kind(label), kind, "{label}");
        }
    }
}

#[test]
fn a_y_label_firmly_gives_its_quantity_and_scale() {
    for (name, labels) in [
        ("%T", &["%T", "T%", "% T", "T (%)", "%T sample1", "Transmittance [%]", "Baseline 100%T", "%Transmission"][..]),
        ("%T", &["transmittance_percent", "5% PEG %T", "Transmittance (%) 5% PEG"]),
        (
            "transmittance",
            &["Transmittance 5% PEG", "Transmittance 2 wt% clay", "T", "Transmission", "transmittance_2"],
        ),
        ("%R", &["%R", "Reflectance (percent)"]),
        ("mAU", &["mAU", "mOD", "Absorbance (mAU)", "absorbance_mau"]),
        ("absorbance", &["Abs.", "A (a.u.)", "log(1/R)", "Log10(1/Reflectance)", "-log(T)", "Absorbance 5% t-butanol"]),
        ("kubelka-munk", &["Kubelka-Munk", "KM", "K-M", "F(R)"]),
        ("single-beam", &["single-beam_per_nm", "Transmitted intensity", "Transmission (counts)", "Intensity (%)"]),
        ("phase", &["Phase (rad)"]),
    ] {
        for label in labels {
            let named = quantity(label).unwrap_or_else(|| panic!("{label}"));
            assert_eq!((named.stored.name(), named.strength), (name, Strength::Firm), "{label}");
        }
    }
}

#[test]
fn the_name_of_a_sample_is_never_firm() {
    for name in ["trans-stilbene", "ABS resin", "gas phase", "single crystal", "vitamin A", "A1", "transmission fluid"]
    {
        assert!(quantity(name).is_none_or(|named| named.strength != Strength::Firm), "{name}");
        assert!(!is_only_a_label(name), "{name}");
    }
    for label in ["a.u.", "5% PEG", "Transmission (dB)", "ln(T)", "transformer oil", "10% t-butanol"] {
        assert_eq!(quantity(label), None, "{label}");
    }
}
