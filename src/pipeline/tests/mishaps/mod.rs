//! Right, or warned: random measurements whose truth is known, each with up to two mishaps.

mod bench;
mod case;
mod chance;
mod mishap;
mod trial;
