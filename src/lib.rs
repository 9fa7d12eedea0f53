//! A terminal console for Fourier-transform infrared spectrometers, and the library behind it.
//!
//! [`Dataset`] reads a file and computes its spectrum, and [`Sampler`] drives a sampler on a serial
//! port. Settings go by the names and values of the command line's flags.
//!
//! ```
//! use centerburst::{Dataset, Level};
//!
//! let mut film = Dataset::open("recordings/v1-bench.mcap", &[])?;
//! let result = film.spectrum_with_notes(&[("apodization", "hann"), ("range", "1550:1650")])?;
//! assert!(result.notes.iter().all(|note| note.level() != Level::Warning));
//!
//! let (band, _height) = result.spectrum.points().max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap();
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
