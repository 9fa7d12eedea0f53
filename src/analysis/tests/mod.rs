mod band_lists;
mod deconvolution;
mod fits;
mod peak_tables;
mod slits;
