//! Which scans are co-added, why the others are not, and what is said of a sample that changes.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};

use crate::dsp::testing::{Bench, SAMPLES_PER_CM, continuum, noise};
use crate::model::{NoteKind, Scan};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{assert_near, beam, error, has_note, run, transformed, value_at, warnings};

const SETTINGS: &str = "resolution=8";
const ZPD: usize = 2048;

/// The scan without noise, and the height of its burst.
struct Clean {
    samples: Vec<f64>,
    burst: f64,
}

impl Clean {
    fn of(bench: Bench) -> Self {
        let samples = bench.scan(ZPD, ZPD);
        Self { burst: samples.iter().copied().map(f64::abs).fold(0.0, f64::max), samples }
    }

    /// So many scans, each with a burst of `signal_to_noise` times its noise.
    fn scans(&self, count: u64, signal_to_noise: f64) -> Vec<Vec<f64>> {
        let with_noise = |seed: u64| {
            let pairs = self.samples.iter().zip(noise(seed, self.samples.len()));
            pairs.map(|(signal, noise)| signal + self.burst / signal_to_noise * noise).collect()
        };
        (0..count).map(with_noise).collect()
    }

    fn spectrum(&self) -> ProcessedSpectrum {
        transformed(self.samples.clone(), SETTINGS)
    }
}

fn coadded(scans: Vec<Vec<f64>>) -> ProcessedSpectrum {
    run(beam(scans.into_iter().map(Scan::new).collect(), SETTINGS), None, SETTINGS).unwrap()
}

fn plain_mean(scans: &[Vec<f64>]) -> ProcessedSpectrum {
    let mean_at = |index: usize| scans.iter().map(|scan| scan[index]).sum::<f64>() / scans.len() as f64;
    transformed((0..scans[0].len()).map(mean_at).collect(), &format!("{SETTINGS} repair-spikes=false"))
}

fn rejections(result: &ProcessedSpectrum) -> Vec<String> {
    let of_scans = result.notes.iter().filter(|note| note.kind() == NoteKind::ScanRejected);
    of_scans.map(|note| note.to_string()).collect()
}

/// Spoils a scan from the sample at `at`. The last argument is the height of the burst.
type Spoil = fn(&mut Vec<f64>, usize, f64);

fn add_from(scan: &mut [f64], at: usize, term: impl Fn(f64) -> f64) {
    scan[at..].iter_mut().zip(0..).for_each(|(sample, since)| *sample += term(f64::from(since)));
}

/// Each with words of its true reason.
const FAULTS: [(&str, Spoil); 7] = [
    ("knock", |scan, at, burst| add_from(scan, at, |since| 0.3 * burst * (-since / 60.0).exp() * (0.8 * since).sin())),
    ("discharge", |scan, at, burst| add_from(scan, at, |since| 5.0 * burst * (-since / 4.0).exp())),
    ("frozen", |scan, at, _| {
        let stuck = scan[at];
        scan[at..].fill(stuck);
    }),
    ("lost 2 samples", |scan, at, _| scan[ZPD + at / 16..].rotate_left(2)),
    ("hum at 1200", |scan, _, burst| {
        add_from(scan, 0, |index| 0.01 * burst * (TAU * 1200.0 * index / SAMPLES_PER_CM).sin());
    }),
    ("as if the sample or source had changed", |scan, _, _| scan.iter_mut().for_each(|sample| *sample *= 2.0)),
    ("0.25 times their signal", |scan, _, _| scan.iter_mut().for_each(|sample| *sample *= 0.25)),
];

#[test]
fn the_spoilt_scan_is_left_out_with_its_true_reason_wherever_the_fault_and_whichever_scan() {
    let clean = Clean::of(Bench::default());
    for (reason, spoil) in FAULTS {
        for (spoilt, at) in [(0, 700), (5, 1500), (15, 3000), (19, 3900)] {
            let mut scans = clean.scans(20, 1e4);
            let good = [&scans[..spoilt], &scans[spoilt + 1..]].concat();
            spoil(&mut scans[spoilt], at, clean.burst);
            let result = coadded(scans);
            let [rejection] = &rejections(&result)[..] else { panic!("{reason} at {at}: {:?}", result.notes) };
            assert!(rejection.contains(&format!("scan {} ", spoilt + 1)) && rejection.contains(reason), "{rejection}");
            assert!(error(&result, &clean.spectrum()) < 1.1 * error(&plain_mean(&good), &clean.spectrum()));
            assert_eq!(warnings(&result), []);
        }
    }
}

#[test]
fn without_screening_a_spoilt_scan_is_co_added_and_named_and_the_sample_is_not_blamed() {
    let clean = Clean::of(Bench::default());
    let mut scans = clean.scans(8, 1e4);
    let (_, knock) = FAULTS[0];
    knock(&mut scans[3], 1000, clean.burst);
    let plain_mean = plain_mean(&scans);
    let settings = format!("{SETTINGS} screen=false");
    let result = run(beam(scans.into_iter().map(Scan::new).collect(), &settings), None, &settings).unwrap();

    assert!(error(&result, &plain_mean) < 0.1 * error(&plain_mean, &clean.spectrum()));
    assert!(result.notes.iter().any(|note| note.is_warning() && note.to_string().contains("first scan 4")));
    assert!(result.notes.iter().all(|note| note.kind() != NoteKind::SampleChanging), "{:?}", result.notes);
}

#[test]
fn good_scans_are_all_kept_after_and_around_those_of_a_blocked_beam() {
    let clean = Clean::of(Bench::default());
    for (blocked, signal_to_noise) in [(0..12, 1e4), (7..14, 9.0), (3..20, 100.0), (0..16, 9.0)] {
        let mut scans = clean.scans(41, signal_to_noise);
        for scan in &mut scans[blocked.clone()] {
            scan.iter_mut().zip(&clean.samples).for_each(|(sample, signal)| *sample -= signal);
        }
        let rejections = rejections(&coadded(scans));
        assert_eq!(rejections.len(), blocked.len(), "{rejections:?}");
        assert!(rejections.iter().all(|rejection| rejection.contains("blocked")), "{rejections:?}");
    }
}

#[test]
fn a_discharge_or_a_spike_in_the_dark_is_not_taken_for_a_burst_without_a_warning() {
    for (height, decay) in [(-150.0, 20.0), (3000.0, 0.01)] {
        let mut scan = noise(1, 4096);
        add_from(&mut scan, 1800, |since| height * (-since / decay).exp());
        assert_eq!(warnings(&transformed(scan, "")), [NoteKind::Disturbance]);
    }
}

#[test]
fn scans_whose_burst_is_six_times_the_noise_are_all_kept() {
    let clean = Clean::of(Bench::default());
    let scans = clean.scans(128, 6.0);
    let result = coadded(scans.clone());
    assert_eq!((rejections(&result), warnings(&result)), (vec![], vec![]));
    assert!(error(&result, &clean.spectrum()) < 1.1 * error(&plain_mean(&scans), &clean.spectrum()));
}

#[test]
fn scans_from_ten_bits_at_a_fifth_of_their_range_are_all_kept() {
    let clean = Clean::of(Bench::default());
    let convert = |scan: Vec<f64>| scan.iter().map(|sample| (512.0 + 102.0 * sample / clean.burst).round()).collect();
    for signal_to_noise in [100.0, 400.0, 2000.0] {
        let result = coadded(clean.scans(32, signal_to_noise).into_iter().map(convert).collect());
        assert_eq!((rejections(&result), warnings(&result)), (vec![], vec![]), "{signal_to_noise}");
    }
}

#[test]
fn a_films_fringes_survive_in_a_band_that_reaches_the_nyquist_limit() {
    let film = |wavenumber: f64| {
        let fringes = 1.0 + 0.3 * (TAU * wavenumber * 200.0 / SAMPLES_PER_CM).cos();
        fringes / (1.0 + ((300.0 - wavenumber) / 40.0).exp())
    };
    let clean = Clean::of(Bench { band: film, offset: 0.0, chirp: 0.0 });
    for count in [1, 8] {
        let scans = clean.scans(count, 1e4);
        let result = coadded(scans.clone());
        assert!(error(&result, &plain_mean(&scans)) < 1e-5 && result.notes.is_empty(), "{:?}", result.notes);
    }
}

#[test]
fn a_fading_source_keeps_every_scan_and_the_change_is_measured() {
    let mut scans = Clean::of(Bench::default()).scans(41, 1e4);
    for (index, scan) in scans.iter_mut().enumerate() {
        scan.iter_mut().for_each(|sample| *sample *= 1.15 - 0.3 * index as f64 / 40.0);
    }
    let result = coadded(scans.clone());
    assert!(error(&result, &plain_mean(&scans)) < 1e-5);
    assert_eq!(warnings(&result), [NoteKind::SampleChanging]);
    assert!(result.notes.iter().any(|note| note.text().contains("falls by 30% over 41 scans")), "{:?}", result.notes);
}

#[test]
fn after_a_lasting_jump_the_majority_is_coadded_with_a_warning() {
    let empty = Clean::of(Bench { band: continuum, ..Bench::default() });
    let sample = Clean::of(Bench::default());
    for (before, after) in [(3, 13), (13, 3), (20, 50), (50, 20)] {
        let result = coadded([empty.scans(before, 1e4), sample.scans(after, 1e4)].concat());
        let majority = if before > after { &empty } else { &sample };
        assert!(error(&result, &majority.spectrum()) < 1e-3, "{before} then {after}");
        let warning = result.notes.iter().find(|note| note.kind() == NoteKind::SampleChanged).unwrap();
        assert!(warning.is_warning() && warning.text().contains(&format!("at scan {},", before + 1)), "{warning}");
    }
}

#[test]
fn more_than_a_quarter_rejected_is_warned_of_with_the_cause_and_the_cure() {
    let clean = Clean::of(Bench::default());
    let (_, knock) = FAULTS[0];
    for (knocked, is_warned) in [(4, false), (5, true)] {
        let mut scans = clean.scans(16, 1e4);
        (0..knocked).for_each(|index| knock(&mut scans[3 * index], 500 + 700 * index, clean.burst));
        let result = coadded(scans);
        assert_eq!(rejections(&result).len(), knocked);
        let names_both = |text: &str| text.contains("a knock") && text.contains("keep vibration from the bench");
        assert_eq!(result.notes.iter().any(|note| note.is_warning() && names_both(&note.text())), is_warned);
    }
}

#[test]
fn a_glitch_in_a_lone_scan_is_not_taken_for_zpd() {
    let clean = Clean::of(Bench::default());
    let (_, discharge) = FAULTS[1];
    let mut scans = clean.scans(1, 1e4);
    discharge(&mut scans[0], 700, clean.burst / 3.0);
    let result = coadded(scans);
    assert_eq!(warnings(&result), [NoteKind::Disturbance]);
    assert!(result.notes[0].text().contains("ZPD is taken at sample 2048"), "{:?}", result.notes);
}

#[test]
fn one_clipped_sample_is_warned_of_whatever_the_limit() {
    let clean = Clean::of(Bench { offset: 0.1, ..Bench::default() });
    for (count, limit) in [(1, 32767.0), (16, 32767.0), (1, 21_345.6), (16, 21_345.6)] {
        for overload in [0.95, 1.1] {
            let convert = |sample: &f64| (overload * limit * sample / clean.burst).round().min(limit);
            let scans: Vec<Vec<f64>> =
                clean.scans(count, 1e4).iter().map(|scan| scan.iter().map(convert).collect()).collect();
            let clipped = scans[0].iter().filter(|sample| **sample == limit).count();
            assert_eq!(clipped, usize::from(overload > 1.0));
            assert_eq!(warnings(&coadded(scans)), vec![NoteKind::Clipped; clipped], "{count} scans at {limit}");
        }
    }
}

#[test]
fn one_clipped_sample_in_three_quiet_scans_of_a_wide_band_is_warned_of() {
    let wide_band = |wavenumber: f64| (-((wavenumber - 3900.0) / 3000.0).powi(12)).exp();
    let clean = Clean::of(Bench { band: wide_band, offset: 0.3, chirp: 0.0 });
    for (limit, expected) in [(11_000.0, vec![]), (8500.0, vec![NoteKind::Clipped])] {
        let convert = |sample: &f64| (10_000.0 * sample / clean.burst).round().min(limit);
        let scans = clean.scans(3, 4000.0).iter().map(|scan| scan.iter().map(convert).collect()).collect();
        assert_eq!(warnings(&coadded(scans)), expected);
    }
}

#[test]
fn noise_of_a_few_counts_that_has_a_bound_is_no_fault() {
    let clean = Clean::of(Bench::default());
    let mut generator = rand_pcg::Pcg64::seed_from_u64(1);
    for (count, bound, height) in [(2, 1, 300.0), (8, 1, 300.0), (128, 5, 3000.0), (128, 20, 3000.0)] {
        let mut convert = |sample: &f64| {
            let dither = f64::from(generator.random_range(-bound..=bound));
            (height * sample / clean.burst).round() + dither
        };
        let result = coadded((0..count).map(|_| clean.samples.iter().map(&mut convert).collect()).collect());
        assert_eq!(warnings(&result), [], "{count} scans with up to {bound} counts");
        assert_eq!(rejections(&result), [""; 0]);
    }
}

#[test]
fn the_noise_of_three_short_scans_is_not_taken_for_a_band_that_grows() {
    let clean = Clean::of(Bench::default());
    for triple in clean.scans(450, 300.0).chunks(3) {
        let short = triple.iter().map(|scan| Scan::new(scan[ZPD / 2..3 * ZPD / 2].to_vec()));
        let result = run(beam(short.collect(), ""), None, "").unwrap();
        assert_eq!(warnings(&result), []);
    }
}

#[test]
fn signed_values_printed_as_unsigned_are_restored_with_a_warning() {
    let clean = Clean::of(Bench::default());
    let signed: Vec<f64> = clean.scans(1, 1e3)[0].iter().map(|sample| (2e4 * sample / clean.burst).round()).collect();
    let result = coadded(vec![signed.iter().map(|value| value.rem_euclid(65536.0)).collect()]);
    assert_eq!(warnings(&result), [NoteKind::BeyondRange]);
    assert_eq!(error(&result, &coadded(vec![signed])), 0.0);
}

#[test]
fn a_straight_or_curved_drift_does_no_harm_on_one_side_or_two() {
    for (before, settings) in [(200, "apodization=boxcar"), (200, ""), (2048, "apodization=boxcar")] {
        let scan = Bench::default().scan(before, 2048);
        for bend in [0.0, 0.5] {
            let drift_at = |share: f64| scan[before] * (share + bend * share * share);
            let drifting = scan.iter().enumerate().map(|(i, y)| y + drift_at(i as f64 / scan.len() as f64)).collect();
            let result = transformed(drifting, settings);
            let error = error(&result, &transformed(scan.clone(), settings));
            assert!(error < 1e-4, "{before} {settings} {bend}: {error}");
            assert_eq!(warnings(&result), []);
        }
    }
}

#[test]
fn a_burst_longer_than_the_phase_window_is_warned_of_and_the_cure_works() {
    let truth = transformed(Bench::default().scan(4096, 4096), "resolution=4");
    let chirped = Bench { chirp: 100.0, ..Bench::default() }.scan(4096, 4096);
    let result = transformed(chirped.clone(), "resolution=4");
    assert_eq!(warnings(&result), [NoteKind::LongBurst]);

    let warning = result.notes[0].text();
    let (_, flags) = warning.split_once("give --").unwrap();
    let cure = flags.replace(' ', "=").replace("=--", " ");
    let cured = transformed(chirped, &format!("resolution=4 {cure}"));
    assert!(error(&cured, &truth) < error(&result, &truth) / 10.0 && warnings(&cured).is_empty(), "{:?}", cured.notes);
}

#[test]
fn a_nonlinearity_is_pointed_out_and_auto_gives_the_true_transmittance() {
    const B_TIMES_BURST: f64 = -0.1;
    let two_bands = |wavenumber: f64| {
        let flat_band = |centre: f64| (-((wavenumber - centre) / 60.0).powi(6)).exp();
        continuum(wavenumber) * (1.0 - 0.9 * flat_band(1700.0)) * (1.0 - 0.999 * flat_band(2700.0))
    };
    let [sample, background] = [two_bands, continuum].map(|band| Clean::of(Bench { band, ..Bench::default() }));
    let b = B_TIMES_BURST / background.burst;
    // The response that y + b·y² undoes.
    let detected = |clean: &Clean, settings: &str| {
        let bent = clean.samples.iter().map(|y| ((1.0 + 4.0 * b * y).sqrt() - 1.0) / (2.0 * b));
        beam(vec![Scan::new(bent.collect())], settings)
    };
    let transmittance =
        |settings: &str| run(detected(&sample, settings), Some(detected(&background, settings)), settings).unwrap();

    let as_measured = transmittance("quantity=transmittance");
    assert!(value_at(&as_measured, 2700.0) > 0.01 && has_note(&as_measured, NoteKind::Nonlinear));
    let corrected = transmittance("quantity=transmittance nonlinearity=auto");
    assert_near(value_at(&corrected, 1700.0), 0.1, 5e-4);
    assert_near(value_at(&corrected, 2700.0), 0.001, 5e-4);
    assert!(!has_note(&sample.spectrum(), NoteKind::Nonlinear));
}
