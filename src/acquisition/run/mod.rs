//! A live run: one thread polls the sampler, and another puts what it reads on the disk before
//! anything else sees it. Neither waits for the pipeline or the screen.

mod handle;
pub mod journal;
mod overflow;
mod pending;
mod polling;
mod queue;
mod recorder;
mod saved;
mod schedule;
mod shared;
mod store;
mod threads;

pub use handle::RunHandle;
pub use queue::EventReceiver;
pub use recorder::Subscription;
pub use saved::SavedScans;
pub use schedule::Plan;
pub use threads::{Run, RunSetup, StartedRun};
