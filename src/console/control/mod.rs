//! What the keys do. Each file gives the `State` the methods for one job, and `press` chooses among them.

mod change;
mod compare;
mod cycle;
mod departure;
mod navigate;
mod nudge;
mod paste;
mod press;
mod questions;
mod source;
