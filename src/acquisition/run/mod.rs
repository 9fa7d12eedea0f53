//! A live run: one thread polls the sampler, and another puts what it reads on the disk before
//! anything else sees it. Neither waits for the pipeline or the screen.

pub mod journal;
mod polling;
mod queue;
mod recorder;
mod saved;
mod shared;
mod threads;

pub use saved::SavedScans;
pub use threads::Run;
