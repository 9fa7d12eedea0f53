//! The text reader, on files as people save them.

mod saving;
