//! Every reader, on small files that are built here from each format's layout, and on mutations of those.

mod examples;
mod reading;
