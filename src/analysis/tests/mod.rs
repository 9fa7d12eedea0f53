mod band_lists;
mod deconvolution;
mod fits;
mod gases;
mod odd_spectra;
mod peak_tables;
mod slits;
