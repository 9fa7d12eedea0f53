//! Scan to spectrum through the public API, beside the bare real FFT of the same size.
//! Each line is a name, the points in the scan, and the median time in milliseconds.

use std::hint::black_box;
use std::time::{Duration, Instant};

use centerburst::{Dataset, Length, Scan};
use rand::{RngExt, SeedableRng};

/// Something to be timed.
struct Task<'a> {
    name: &'static str,
    run: Box<dyn FnMut() + 'a>,
    /// The time of each run so far.
    milliseconds: Vec<f64>,
}

impl<'a> Task<'a> {
    fn new(name: &'static str, run: impl FnMut() + 'a) -> Self {
        Self { name, run: Box::new(run), milliseconds: Vec::new() }
    }

    /// Runs it once to warm the caches, and then three times by the clock.
    fn take_turn(&mut self) {
        (self.run)();
        for _ in 0..3 {
            let start = Instant::now();
            (self.run)();
            self.milliseconds.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }

    fn median(&mut self) -> f64 {
        self.milliseconds.sort_by(f64::total_cmp);
        self.milliseconds[self.milliseconds.len() / 2]
    }
}

/// The tasks take turns, so that a change in the machine's speed hits all alike.
fn time_in_turns(tasks: &mut [Task]) {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(3) || tasks[0].milliseconds.len() < 15 {
        tasks.iter_mut().for_each(Task::take_turn);
    }
}

/// A centre burst, a narrow line and a little noise, on an offset.
fn samples(points: usize) -> Vec<f64> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let sample = |index: usize| {
        let from_zpd = index as f64 - points as f64 / 2.0 - 0.37;
        let burst = (-(from_zpd / 6.0).powi(2)).exp() * (0.9 * from_zpd + 0.3).cos();
        let line = 0.01 * (-from_zpd.abs() / 900.0).exp() * (1.1 * from_zpd).cos();
        0.5 + burst + line + 1e-4 * random.random::<f64>()
    };
    (0..points).map(sample).collect()
}

fn bare_fft(samples: &[f64]) -> impl FnMut() {
    let points = samples.len();
    let plan = realfft::RealFftPlanner::<f64>::new().plan_fft_forward(2 * points);
    let mut input = plan.make_input_vec();
    let mut bins = plan.make_output_vec();
    let mut scratch = plan.make_scratch_vec();
    // The transform overwrites its input, so filling that is part of any use of it.
    move || {
        input[..points].copy_from_slice(samples);
        input[points..].fill(0.0);
        plan.process_with_scratch(black_box(&mut input), &mut bins, &mut scratch).expect("the buffers are the plan's");
    }
}

fn scan_to_spectrum(samples: &[f64], window: &'static str, phase: &'static str) -> impl FnMut() {
    let points = samples.len();
    let scan = Scan::new(samples.to_vec());
    move || {
        let mut dataset = Dataset::from_scans(vec![scan.clone()], Length::from_cm(1.0 / 15798.0));
        let settings = [("apodization", window), ("phase", phase)];
        let (spectrum, _notes) = dataset.spectrum(&settings).expect("the scan is a sound one");
        assert_eq!(black_box(spectrum).points().len(), points + 1);
    }
}

fn main() {
    for points in [16_384, 131_072, 1_048_576] {
        let samples = samples(points);
        let mut tasks = [
            Task::new("fft", bare_fft(&samples)),
            Task::new("mertz", scan_to_spectrum(&samples, "blackman-harris-3", "mertz")),
            Task::new("forman", scan_to_spectrum(&samples, "blackman-harris-3", "forman")),
            Task::new("fan-xu", scan_to_spectrum(&samples, "blackman-harris-3", "fan-xu")),
            Task::new("legendre", scan_to_spectrum(&samples, "legendre:18,1.02", "mertz")),
        ];
        time_in_turns(&mut tasks);
        for task in &mut tasks {
            let median = task.median();
            println!("{} {points} {median:.4}", task.name);
        }
    }
}
