//! x
#![allow(dead_code)]
mod dsp;
mod formats;
mod model;
mod pipeline;
mod settings;
mod acquisition;
mod recording;
mod sampler;
