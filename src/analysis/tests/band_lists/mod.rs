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

/// Prints the trials that have a band of `class`, and counts them.
fn print_those_with(class: Class) -> usize {
    let failed: Vec<&Trial> = TRIALS.iter().filter(|trial| trial.count(class) > 0).collect();
    for Trial { case, bands, table, .. } in &failed {
        for (band, _) in bands.iter().filter(|(_, own)| *own == class) {
            let rows = table.peaks.iter().filter(|peak| (peak.position - band.position).abs() < band.fwhm);
            let rows: Vec<[f64; 4]> = rows.map(|peak| peak.in_columns()).collect();
            let noise = case.noise_at(band.position);
            println!(
                "seed {}, {:?}: {class:?} {band:.3?} in noise of {noise:.1e}: {rows:.3?} {:?}",
                case.seed,
                case.origin,
                table.notes.iter().map(|n| n.kind()).collect::<Vec<_>>()
            );
        }
    }
    failed.len()
}

#[test]
fn no_position_width_or_area_is_silently_wrong() {
    println!("\n| from | spectra | bands right | warned | silently wrong | missed | false peaks |");
    for origin in Origin::ALL {
        print_row(&format!("{origin:?}"), &Vec::from_iter(TRIALS.iter().filter(|trial| trial.case.origin == origin)));
    }
    print_row("all", &Vec::from_iter(TRIALS.iter()));
    assert_eq!(print_those_with(Class::SilentlyWrong), 0);
}

#[test]
fn every_resolved_band_above_ten_times_the_noise_is_found() {
    assert_eq!(print_those_with(Class::Missed), 0);
}

#[test]
fn there_is_under_one_false_peak_in_twenty_spectra() {
    for t in TRIALS.iter() {
        for p in &t.false_peaks {
            println!(
                "FALSE {} {:?} {:.3?} est {:.2}",
                t.case.seed,
                t.case.origin,
                p.in_columns(),
                p.details.noise / t.case.noise_at(p.position)
            );
        }
    }
    assert!(20 * TRIALS.iter().map(|trial| trial.false_peaks.len()).sum::<usize>() < TRIALS.len());
}

#[test]
fn spectra_without_an_opaque_band_get_no_warning() {
    let clean: Vec<&Trial> =
        TRIALS.iter().filter(|trial| trial.case.bands.iter().all(|band| band.height < OPAQUE)).collect();
    for t in &clean {
        for n in t.table.notes.iter().filter(|n| n.is_warning()) {
            println!("WARN {} {:?} {}", t.case.seed, t.case.origin, n.text());
        }
    }
    let warned = clean.iter().filter(|trial| trial.has_warning).count();
    println!("{warned} of {} spectra without an opaque band get a warning", clean.len());
    assert!(50 * warned <= clean.len());
}

#[test]
fn a_spectrum_and_its_own_file_give_the_same_table() {
    let agreements: Vec<bool> = TRIALS.iter().filter_map(|trial| trial.file_agrees).collect();
    let agreeing = agreements.iter().filter(|agrees| **agrees).count();
    println!("{agreeing} of {} spectra give the same table as their file", agreements.len());
    assert!(10 * agreeing >= 9 * agreements.len());
}

#[test]
#[ignore]
fn dump() {
    for s in std::env::var("S").unwrap().split(',') {
        let c = case::Case::draw(s.parse().unwrap());
        let r = c.measured();
        let t: String = r
            .spectrum
            .points()
            .map(|(x, y)| format!("{x},{y},{}\n", c.truth(x) - c.bands.iter().map(|b| b.at(x)).sum::<f64>()))
            .collect();
        std::fs::write(format!("/tmp/w/d{s}.csv"), format!("wavenumber,{},base\n{t}", r.spectrum.quantity.name()))
            .unwrap();
        std::fs::write(
            format!("/tmp/w/d{s}.txt"),
            format!(
                "{:.3?}",
                c.bands.iter().map(|b| [b.position, b.fwhm, b.height, b.lorentzian_share]).collect::<Vec<_>>()
            ),
        )
        .unwrap();
    }
}
