//! A terminal console for Fourier-transform infrared spectrometers, and the library behind it.
//!
//! [`Dataset`] reads a file and computes its spectrum, and [`Sampler`] drives a sampler on a serial
//! port. Settings go by the names and values of the command line's flags.
//!
//! ```
//! use centerburst::Dataset;
//!
//! let mut film = Dataset::open("recordings/v1-bench.mcap", &[])?;
//! let (spectrum, _notes) = film.spectrum(&[("apodization", "hann"), ("range", "1550:1650")])?;
//! let (band, _) = spectrum.points().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
//! assert!((band - 1601.0).abs() < 4.0);
//! # Ok::<(), centerburst::Error>(())
//! ```

mod acquisition;
mod analysis;
mod cli;
mod console;
mod dataset;
mod dsp;
mod formats;
mod model;
mod pipeline;
mod platform;
mod recording;
mod sampler;
mod settings;
mod snapshot;

#[doc(hidden)]
pub use cli::run;
pub use dataset::{Dataset, SpectrumWithNotes};
pub use model::{Error, Length, Level, Note, NoteKind, Result, Scan, Spectrum};
pub use sampler::Sampler;
pub use settings::Settings;
