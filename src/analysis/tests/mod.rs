mod band_lists;
mod deconvolution;
