//! The list of stages: what is computed again after a change, and what a spectrum carries through it.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use crate::dsp::testing::{Bench, continuum, noise, rms};
use crate::model::{Scan, Spectrum};
use crate::pipeline::job::{Beam, Inputs};
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::run::Pipeline;
use crate::pipeline::testing::{assert_near, beam, settings};

/// One scan of the test bench, with noise.
fn measured(bench: Bench, seed: u64) -> Beam {
    const NOISE_RMS: f64 = 0.02;
    let clean = bench.scan(2048, 2048);
    let noisy = clean.iter().zip(noise(seed, clean.len())).map(|(signal, noise)| signal + NOISE_RMS * noise);
    beam(vec![Scan::new(noisy.collect())], "")
}

/// A film and its background.
struct Film {
    sample: Beam,
    background: Beam,
}

impl Film {
    fn measured(seed: u64) -> Self {
        let empty_beam = Bench { band: continuum, ..Bench::default() };
        Self { sample: measured(Bench::default(), 2 * seed), background: measured(empty_beam, 2 * seed + 1) }
    }

    fn through(&self, pipeline: &mut Pipeline, settings_text: &str) -> ProcessedSpectrum {
        let settings = settings(settings_text);
        let inputs = Inputs {
            sample: self.sample.clone(),
            background: Some(self.background.clone()),
            slit: settings.slit.clone(),
        };
        pipeline.run(&inputs, &settings).unwrap()
    }

    fn spectrum(&self, settings_text: &str) -> Arc<Spectrum> {
        self.through(&mut Pipeline::default(), settings_text).spectrum
    }
}

#[test]
fn a_change_redoes_its_own_stage_and_the_later_ones_only() {
    let film = Film::measured(1);
    let mut pipeline = Pipeline::default();
    let first = film.through(&mut pipeline, "quantity=transmittance slit=gaussian:8");
    let has_first_beam = |result: &ProcessedSpectrum| {
        Arc::ptr_eq(result.sample_beam.as_ref().unwrap(), first.sample_beam.as_ref().unwrap())
    };

    let unchanged = film.through(&mut pipeline, "quantity=transmittance slit=gaussian:8 plot=ascii");
    assert!(Arc::ptr_eq(&unchanged.spectrum, &first.spectrum));

    let wider_slit = film.through(&mut pipeline, "quantity=transmittance slit=gaussian:9");
    assert!(has_first_beam(&wider_slit));
    assert!(!Arc::ptr_eq(&wider_slit.spectrum, &first.spectrum));

    let new_window = film.through(&mut pipeline, "quantity=transmittance slit=gaussian:9 apodization=hann");
    assert!(!has_first_beam(&new_window));
}

/// Every bit of every point, so that NaN equals NaN.
fn bits(spectrum: &Spectrum) -> Vec<[u64; 2]> {
    spectrum.points().map(|(x, y)| [x.to_bits(), y.to_bits()]).collect()
}

#[test]
fn no_run_of_changes_leaves_a_stale_result() {
    let choices: [&[&str]; 11] = [
        &["", "apodization=hann"],
        &["", "phase=forman", "phase=stored"],
        &["", "zero-fill=4"],
        &["range=900:3500", "range=1200:3000"],
        &["", "light-threshold=0.5"],
        &["", "slit=gaussian:8", "slit=triangle:8"],
        &["", "regularization=0.01"],
        &["", "baseline=rubber-band"],
        &["", "self-deconvolve=derivative", "self-deconvolve=fourier"],
        &["line-shape=lorentzian:12", "line-shape=lorentzian:16"],
        &["", "quantity=transmittance", "quantity=single-beam"],
    ];
    let films = [Film::measured(1), Film::measured(2)];
    let mut film = &films[0];
    let mut chosen = choices.map(|values| values[0]);
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut pipeline = Pipeline::default();
    for _ in 0..200 {
        let changed = random.random_range(0..=choices.len());
        match choices.get(changed) {
            Some(values) => chosen[changed] = values[random.random_range(0..values.len())],
            None => film = &films[random.random_range(0..films.len())],
        }
        let text = chosen.join(" ");
        let after_changes = film.through(&mut pipeline, &text);
        let afresh = film.through(&mut Pipeline::default(), &text);
        assert!(bits(&after_changes.spectrum) == bits(&afresh.spectrum), "{text}");
        assert_eq!(after_changes.notes, afresh.notes, "{text}");
    }
}

#[test]
fn the_noise_that_a_spectrum_carries_is_the_scatter_between_repeats() {
    for quantity in ["single-beam", "transmittance"] {
        let settings_text = format!("quantity={quantity} range=1000:3400");
        let first = Film::measured(1).spectrum(&settings_text);
        let second = Film::measured(2).spectrum(&settings_text);
        let scatter_over_noise = (0..first.axis.len()).map(|index| {
            let scatter = (first.values()[index] - second.values()[index]) / 2f64.sqrt();
            scatter / first.noise.at(index).unwrap()
        });
        assert_near(rms(scatter_over_noise), 1.0, 0.3);
    }
}

#[test]
fn the_window_stays_in_the_instrument_function_and_the_slit_until_it_is_removed() {
    let result = Film::measured(1).through(&mut Pipeline::default(), "slit=gaussian:8 baseline=rubber-band unit=um");
    let treated = &result.spectrum.instrument_function;
    assert_eq!(treated.window.as_ref().map(|window| window.reach), Some(2048));
    assert_eq!(treated.slit, None);
    assert!(result.untreated().instrument_function.slit.is_some());
}

#[test]
fn no_treatment_gives_a_value_to_a_point_without_light() {
    let film = Film::measured(1);
    let has_light = |spectrum: &Spectrum| Vec::from_iter(spectrum.values().iter().map(|value| !value.is_nan()));
    let untreated = film.spectrum("");
    assert!(untreated.count_without_light() > 1000);
    for treatment in ["slit=gaussian:8", "baseline=rubber-band", "self-deconvolve=fourier line-shape=lorentzian:12"] {
        let treated = film.spectrum(treatment);
        assert!(has_light(&treated) == has_light(&untreated), "{treatment}");
        assert_eq!(treated.count_without_light(), untreated.count_without_light(), "{treatment}");
    }
}
