//! The pipeline against mathematics and the published values.

mod coadding;
mod judging;
mod mishaps;
mod phase;
mod stages;
