//! Scan to spectrum through the public API, beside the bare real FFT of the same size.
//! Each line is a name, the points in the scan, and the median time in milliseconds.

use std::hint::black_box;
use std::time::{Duration, Instant};

use centerburst::{Dataset, Length, Scan};
use rand::{RngExt, SeedableRng};

type Task<'a> = Box<dyn FnMut() + 'a>;

/// The median time of each task. They take turns, so that a change in the machine's speed hits all alike.
fn times(tasks: &mut [(&str, Task)]) -> Vec<f64> {
    let (start, mut all) = (Instant::now(), vec![Vec::new(); tasks.len()]);
    while start.elapsed() < Duration::from_secs(3) || all[0].len() < 15 {
        for ((_, task), times) in tasks.iter_mut().zip(&mut all) {
            task();
            for _ in 0..3 {
                let start = Instant::now();
                task();
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
    let middle = all[0].len() / 2;
    all.iter_mut().map(|times| *times.select_nth_unstable_by(middle, f64::total_cmp).1).collect()
}

fn main() {
    for points in [16_384, 131_072, 1_048_576] {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let burst = |x: f64| {
            (-(x / 6.0).powi(2)).exp() * (0.9 * x + 0.3).cos() + 0.01 * (-x.abs() / 900.0).exp() * (1.1 * x).cos()
        };
        let samples: Vec<f64> = (0..points)
            .map(|i| 0.5 + burst(i as f64 - points as f64 / 2.0 - 0.37) + 1e-4 * random.random::<f64>())
            .collect();
        let scan = &Scan::new(samples.clone());
        let ours = |window: &'static str, phase: &'static str| -> Task {
            Box::new(move || {
                let mut dataset = Dataset::from_scans(vec![scan.clone()], Length::from_cm(1.0 / 15798.0));
                let (spectrum, _) =
                    dataset.spectrum(&[("apodization", window), ("phase", phase)]).expect("the scan is a sound one");
                assert_eq!(black_box(spectrum).points().len(), points + 1);
            })
        };
        let plan = realfft::RealFftPlanner::<f64>::new().plan_fft_forward(2 * points);
        let (mut input, mut bins, mut scratch) =
            (plan.make_input_vec(), plan.make_output_vec(), plan.make_scratch_vec());
        // The transform overwrites its input, so filling that is part of any use of it.
        let bare = move || {
            input[..points].copy_from_slice(&samples);
            input[points..].fill(0.0);
            plan.process_with_scratch(black_box(&mut input), &mut bins, &mut scratch)
                .expect("the buffers are the plan's");
        };
        let mut tasks = [
            ("fft", Box::new(bare) as Task),
            ("mertz", ours("blackman-harris-3", "mertz")),
            ("forman", ours("blackman-harris-3", "forman")),
            ("fan-xu", ours("blackman-harris-3", "fan-xu")),
            ("legendre", ours("legendre:18,1.02", "mertz")),
        ];
        times(&mut tasks).iter().zip(&tasks).for_each(|(time, (name, _))| println!("{name} {points} {time:.4}"));
    }
}
