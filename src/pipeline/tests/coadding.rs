//! Finding ZPD, screening and co-adding.

use crate::dsp::testing::{Bench, noise, rms};
use crate::model::{Direction, Scan};
use crate::pipeline::testing::{beam, error, run, transformed};

fn noisy(seed: u64) -> Vec<f64> {
    Bench { offset: 0.1 * seed as f64, ..Bench::default() }
        .scan(2048, 2047)
        .iter()
        .zip(noise(seed, 4096))
        .map(|(y, noise)| y + 0.1 * noise)
        .collect()
}

#[test]
fn scans_scattered_over_six_samples_are_aligned_to_a_fraction_of_one() {
    let band = |x: f64| (-((x - 3700.0) / 2400.0).powi(8)).exp();
    let scan = |offset: f64| Scan::new(Bench { band, offset, chirp: 0.6 }.scan(1024, 1024));
    let mean = run(beam([0.0, -5.7, 3.3, 0.5, 6.0, -2.45, 1.2].map(scan).into(), ""), None, "resolution=16").unwrap();
    let one = run(beam(vec![scan(0.0)], ""), None, "resolution=16").unwrap();
    assert!(mean.notes.is_empty(), "{:?}", mean.notes);
    assert!(rms(mean.spectrum.values().iter().zip(one.spectrum.values()).map(|(a, b)| a - b)) < 1e-4);
}

#[test]
fn directions_are_corrected_apart_and_then_averaged() {
    let scan = |chirp: f64| Scan {
        direction: Direction::backward_if(chirp < 0.0),
        ..Scan::new(Bench { chirp, ..Bench::default() }.scan(2048, 2048))
    };
    let both = run(beam([3.0, -3.0, 3.0, -3.0].map(scan).into(), ""), None, "resolution=8").unwrap();
    assert!(
        both.notes.is_empty() && error(&both, &transformed(Bench::default().scan(2048, 2048), "resolution=8")) < 1e-4
    );
}

#[test]
fn zpd_is_found_under_a_sign_a_level_and_a_spike() {
    let (clean, text) = (Bench::default().scan(700, 2048), "resolution=8");
    let truth = transformed(clean.clone(), text);
    let mut spiked = clean.clone();
    spiked[1900] += 30_000.0;
    assert!(error(&transformed(clean.iter().map(|y| -y).collect(), text), &truth) < 1e-9);
    assert!(error(&transformed(clean.iter().map(|y| y + 1e6).collect(), text), &truth) < 1e-9);
    let mended = transformed(spiked, text);
    assert!(error(&mended, &truth) < 1e-5 && mended.notes[0].text().contains("spike at sample 1900"));
}

#[test]
fn bad_scans_are_rejected_with_their_reasons_even_when_most_are_bad() {
    let changed = |seed: u64, change: fn(usize, f64) -> f64| {
        Scan::new(noisy(seed).iter().enumerate().map(|(i, y)| change(i, *y)).collect())
    };
    let scans = vec![
        changed(1, |_, y| y.clamp(-500.0, 500.0)),
        Scan::new(noisy(2)[..3500].to_vec()),
        Scan::new(noise(3, 4096)),
        changed(4, |i, y| if i % 500 == 250 { y + 900.0 } else { y }),
        changed(5, |_, y| 0.5 * y),
        Scan::new(noisy(6)),
        Scan::new(noisy(7)),
    ];
    let result = run(beam(scans, ""), None, "resolution=8").unwrap();
    for (note, reason) in result.notes.iter().zip([
        "clipped",
        "wrong length",
        "no centre burst",
        "spikes",
        "unlike the others",
        "co-added 2 scans and rejected 5",
    ]) {
        assert!(note.text().contains(reason), "{note}");
    }
    assert!(error(&result, &transformed(Bench::default().scan(2048, 2047), "resolution=8")) < 1e-3);
}
