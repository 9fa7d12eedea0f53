//! Right, or warned: peak tables of random band lists whose truth is known.

mod case;
mod trial;

use std::sync::LazyLock;

use rayon::prelude::*;

use crate::dsp::testing::seeds;
use case::{OPAQUE, Origin};
use trial::{Class, Trial};

static TRIALS: LazyLock<Vec<Trial>> = LazyLock::new(|| seeds(200, 5000).into_par_iter().map(Trial::of).collect());

fn print_row(name: &str, trials: &[&Trial]) {
    let count = |class: Class| trials.iter().map(|trial| trial.count(class)).sum::<usize>();
    let [right, warned, wrong, missed] = [Class::Right, Class::Warned, Class::SilentlyWrong, Class::Missed].map(count);
    let false_peaks: usize = trials.iter().map(|trial| trial.false_peaks.len()).sum();
    println!("| {name} | {} | {right} | {warned} | {wrong} | {missed} | {false_peaks} |", trials.len());
}

/// Prints the bands of `class`, and counts them.
fn print_those_of(class: Class) -> usize {
    for Trial { case, bands, table, .. } in TRIALS.iter() {
        for (band, _) in bands.iter().filter(|(_, own)| *own == class) {
            let near = table.peaks.iter().filter(|peak| (peak.position - band.position).abs() < band.fwhm);
            let rows: Vec<[f64; 4]> = near.map(|peak| peak.in_columns()).collect();
            println!("seed {}, {:?}: {class:?} {band:.3?}, listed as {rows:.3?}", case.seed, case.origin);
        }
    }
    TRIALS.iter().map(|trial| trial.count(class)).sum()
}

#[test]
fn no_position_width_or_area_is_silently_wrong() {
    println!("\n| from | spectra | bands right | warned | silently wrong | missed | false peaks |");
    for origin in Origin::ALL {
        print_row(&format!("{origin:?}"), &Vec::from_iter(TRIALS.iter().filter(|trial| trial.case.origin == origin)));
    }
    print_row("all", &Vec::from_iter(TRIALS.iter()));
    assert_eq!(print_those_of(Class::SilentlyWrong), 0);
}

#[test]
fn every_resolved_band_above_ten_times_the_noise_is_found() {
    assert_eq!(print_those_of(Class::Missed), 0);
}

#[test]
fn there_is_under_one_false_peak_in_twenty_spectra() {
    assert!(20 * TRIALS.iter().map(|trial| trial.false_peaks.len()).sum::<usize>() < TRIALS.len());
}

#[test]
fn spectra_without_an_opaque_band_seldom_get_a_warning() {
    let is_clean = |trial: &&Trial| trial.case.bands.iter().all(|band| band.height < OPAQUE);
    let clean = TRIALS.iter().filter(is_clean).count();
    let warned = TRIALS.iter().filter(is_clean).filter(|trial| trial.has_warning).count();
    println!("{warned} of {clean} spectra without an opaque band get a warning");
    assert!(50 * warned <= clean);
}

/// They differ where only the interferograms can show the noise, as in the narrow dark spot of carbon dioxide.
#[test]
fn a_spectrum_and_its_own_file_nearly_always_give_the_same_table() {
    let agreements: Vec<bool> = TRIALS.iter().filter_map(|trial| trial.file_agrees).collect();
    let agreeing = agreements.iter().filter(|agrees| **agrees).count();
    println!("{agreeing} of {} spectra give the same table as their file", agreements.len());
    assert!(10 * agreeing >= 9 * agreements.len());
}
