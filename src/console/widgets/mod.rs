//! The parts that the screen and its views are put together from. Nothing here changes the state.

mod canvas;
pub mod detail_plot;
pub mod footer;
mod hint_bar;
pub mod interferogram;
pub mod large_number;
pub mod layout;
pub mod line_figures;
pub mod log;
mod peak_labels;
pub mod peak_table;
pub mod plain_terminal;
pub mod plot;
pub mod settings_panel;
pub mod spectrum;
pub mod status;
pub mod theme;
