//! Each guess from the values, on many random cases and on those most likely to fool it. With `CENTERBURST_LONG` set,
//! these print the figures that docs/files.md gives.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::reading::{read, said_of, traces_of};
use super::traces::{absorbance, between, filter, interferogram, single_beam, transmittance, wavenumbers, with_noise};
use crate::dsp::testing::seeds;
use crate::formats::percent::guess_scale;
use crate::formats::shape::looks_like_percent_transmittance;
use crate::model::Scale;

/// The share of random cases for which `trial` holds.
fn share_of_cases(name: &str, trial: impl Fn(&mut Pcg64) -> bool) -> f64 {
    let seeds = seeds(200, 5000);
    let cases = seeds.end - seeds.start;
    let count = seeds.filter(|seed| trial(&mut Pcg64::seed_from_u64(*seed))).count();
    println!("{name}: {count} of {cases}");
    count as f64 / cases as f64
}

fn as_text(x: &[f64], y: &[f64]) -> String {
    x.iter().zip(y).map(|(x, y)| format!("{x:.6},{y:.6}\n")).collect()
}

fn derivative(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn a_spectrum_without_a_header_is_never_taken_for_an_interferogram() {
    let warned = share_of_cases("spectra that are warned of as bursts", |random| {
        let x = wavenumbers(random);
        let y = match random.random_range(0..6) {
            0 => absorbance(random, &x),
            1 => single_beam(random, &x),
            2 => filter(random, &x),
            3 => derivative(&absorbance(random, &x)),
            4 => derivative(&derivative(&absorbance(random, &x))),
            // A laser's line, without apodization.
            _ => (0..x.len()).map(|index| 0.7 * (index as f64 - 100.3)).map(|angle| angle.sin() / angle).collect(),
        };
        let rms = between(random, 1e-5, 3e-3);
        let document = read(as_text(&x, &with_noise(random, &y, rms)), &[]).unwrap();
        assert_eq!(traces_of(&document).len(), 1);
        said_of(&document).contains("warning")
    });
    assert!(warned < 0.05);
}

#[test]
fn an_interferogram_without_a_header_is_taken_for_one_or_warned_of() {
    let missed = share_of_cases("interferograms that pass as spectra without a warning", |random| {
        let y = interferogram(random);
        // Seconds, milliseconds about the trigger, microseconds, millimetres, and a stage's counts.
        let [first, step] =
            [[0.0, 1e-5], [-3.0, 0.01], [0.0, 20.0], [11.9, 3e-4], [2000.0, 4.0]][random.random_range(0..5)];
        let x: Vec<f64> = (0..y.len()).map(|index| first + step * index as f64).collect();
        let document = read(as_text(&x, &y), &[]).unwrap();
        assert!(!said_of(&read(as_text(&x, &y), &[("step", "HeNe")]).unwrap()).contains("warning"));
        document.blocks[0].trace().is_some() && !said_of(&document).contains("warning")
    });
    assert!(missed < 0.04);
}

#[test]
fn percent_transmittance_is_told_from_a_single_beam_of_its_size() {
    let noisy = |random: &mut Pcg64, y: Vec<f64>, top: f64| {
        with_noise(random, &Vec::from_iter(y.iter().map(|y| top * y)), 0.05)
    };
    let found = share_of_cases("%T that is taken for that", |random| {
        let x = wavenumbers(random);
        let y = transmittance(random, &x);
        looks_like_percent_transmittance(&noisy(random, y, 100.0))
    });
    let mistaken = share_of_cases("single beams with a top of 55 to 115 that are taken for %T", |random| {
        let x = wavenumbers(random);
        let (y, top) = (single_beam(random, &x), random.random_range(55.0..115.0));
        looks_like_percent_transmittance(&noisy(random, y, top))
    });
    assert!(found > 0.9 && mistaken < 0.02);
}

/// A transmittance as a fraction. It may be a filter's, and may have an end where noise is divided by noise.
fn ratio(random: &mut Pcg64) -> Vec<f64> {
    let x = wavenumbers(random);
    let clean = if random.random() { transmittance(random, &x) } else { filter(random, &x) };
    let rms = between(random, 1e-5, 3e-3);
    let mut ratio = with_noise(random, &clean, rms);
    if random.random_bool(0.3) {
        let dark = vec![0.0; random.random_range(5..x.len() / 5)];
        let (sample, background) = (with_noise(random, &dark, 1.0), with_noise(random, &dark, 1.0));
        ratio.splice(..dark.len(), sample.iter().zip(background).map(|(sample, background)| sample / background));
    }
    ratio
}

#[test]
fn percent_is_told_from_a_fraction_or_warned_of() {
    for (scale, factor) in [(Scale::Plain, 1.0), (Scale::Percent, 100.0)] {
        let guess = |random: &mut Pcg64| guess_scale(&Vec::from_iter(ratio(random).iter().map(|ratio| factor * ratio)));
        let silently_wrong = share_of_cases(&format!("{scale:?}, silently wrong"), |random| {
            let guess = guess(random);
            guess.is_sure && guess.scale != scale
        });
        let warned = share_of_cases(&format!("{scale:?}, warned"), |random| !guess(random).is_sure);
        assert!(silently_wrong < 0.005 && warned < 0.05);
    }
}

/// A spectrum without its last line end, and the numbers in it. They have a fixed form, or are as short as they can be.
fn saved(random: &mut Pcg64, has_fixed_form: bool) -> (String, Vec<f64>) {
    let x = wavenumbers(random);
    let y = transmittance(random, &x);
    let (digits, style) = (random.random_range(2..8), random.random_range(0..3));
    let cell = |y: f64| match style {
        _ if !has_fixed_form => format!("{:.digits$}", 100.0 * y).parse::<f64>().unwrap().to_string(),
        0 => format!("{:.digits$}", 100.0 * y),
        1 => format!("{y:.digits$}"),
        _ => format!("{:.digits$e}", 1e-2 * y),
    };
    let cells: Vec<String> = with_noise(random, &y, 1e-3).into_iter().map(cell).collect();
    let rows: Vec<String> = x.iter().zip(&cells).map(|(x, y)| format!("{x:.3},{y}")).collect();
    (rows.join("\n"), cells.iter().map(|cell| cell.parse().unwrap()).collect())
}

#[test]
fn a_text_that_is_cut_within_a_row_is_warned_of_and_a_whole_one_is_not() {
    let warned = share_of_cases("whole files that are warned of as cut", |random| {
        let has_fixed_form = random.random();
        said_of(&read(saved(random, has_fixed_form).0, &[]).unwrap()).contains("cut short")
    });
    let missed = share_of_cases("cut files that give a wrong number or no warning", |random| {
        let (text, values) = saved(random, true);
        let last_row = text.rfind('\n').unwrap() + 1;
        let document = read(&text[..random.random_range(last_row + 1..text.len())], &[]).unwrap();
        traces_of(&document)[0].values != values[..values.len() - 1] || !said_of(&document).contains("cut short")
    });
    assert!(warned < 0.005 && missed == 0.0);
}
