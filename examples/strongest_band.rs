//! Prints the strongest band of a file, or of eight scans from the simulated instrument.
//!
//!     cargo run --example strongest_band [FILE]

use std::time::Duration;

use centerburst::{Dataset, Result, Sampler};

fn measure() -> Result<Dataset> {
    // For a real one: Sampler::open("/dev/ttyACM0", &Settings::default())
    let mut sampler = Sampler::simulated("bench")?;
    let mut scans = Vec::new();
    for _ in 0..8 {
        scans.push(sampler.next_scan(Duration::from_secs(10))?);
    }
    let step = sampler.step().expect("the simulator states its step");
    Ok(Dataset::from_scans(scans, step))
}

fn main() -> Result<()> {
    let mut dataset = match std::env::args().nth(1) {
        Some(path) => Dataset::open(path, &[])?,
        None => measure()?,
    };
    let result = dataset.spectrum_with_notes(&[("range", "500:4000")])?;
    for note in &result.notes {
        eprintln!("{note}");
    }
    let with_light = result.spectrum.points().filter(|(_, y)| y.is_finite());
    if let Some((x, y)) = with_light.max_by(|(_, one), (_, other)| one.total_cmp(other)) {
        let [x_name, y_name] = result.spectrum.column_names();
        println!("{y_name} {y:.3} at {x_name} {x:.1}");
    }
    Ok(())
}
