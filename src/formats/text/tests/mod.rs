//! The text reader, on files as people save them.

mod exports;
mod guesses;
mod reading;
mod saving;
mod traces;
mod variations;
