//! The pipeline against mathematics and the published values.

mod coadding;
mod phase;
mod stages;
