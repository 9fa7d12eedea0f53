//! Prints the strongest band of a file, or of eight scans from the simulated instrument.
//!
//!     cargo run --example strongest_band [FILE]

use std::time::Duration;

use centerburst::{Dataset, Result, Sampler};

fn measure() -> Result<Dataset> {
    // For a real one: Sampler::open("/dev/ttyACM0", &Settings::default())
    let mut sampler = Sampler::simulated("bench")?;
    let scans = (0..8).map(|_| sampler.next_scan(Duration::from_secs(10))).collect::<Result<_>>()?;
    Ok(Dataset::from_scans(scans, sampler.step().expect("the simulator states its step")))
}

fn main() -> Result<()> {
    let mut dataset = std::env::args().nth(1).map_or_else(measure, |path| Dataset::open(path, &[]))?;
    let (spectrum, notes) = dataset.spectrum(&[("range", "500:4000")])?;
    notes.iter().for_each(|note| eprintln!("{note}"));
    if let Some((x, y)) = spectrum.points().filter(|point| point.1.is_finite()).max_by(|a, b| a.1.total_cmp(&b.1)) {
        let [x_name, y_name] = spectrum.column_names();
        println!("{y_name} {y:.3} at {x_name} {x:.1}");
    }
    Ok(())
}
