//! The measured phase, and every method ranked by what it leaves on this data.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use crate::console::state::State;
use crate::console::widgets::detail_plot::DetailPlot;
use crate::console::widgets::layout::PanelLayout;
use crate::console::widgets::plot::AxisUnit;
use crate::console::widgets::settings_panel;
use crate::console::widgets::theme::{BOLD, DIM, KEY, PLAIN, SPECTRUM, draw_frame, span};
use crate::pipeline::{PhaseNeed, PhaseRank};
use crate::settings::PhaseMethod;
use crate::snapshot::Detail;

/// Rows for every method, and the frame.
const RANKING_HEIGHT: u16 = 10;
/// The columns of a row that are not its bar: the mark, the method, the residual and a margin.
const TEXT_WIDTH: u16 = 23;
const MAX_BAR_WIDTH: u16 = 60;
/// A bar is full at a residual of 1, and empty so many decades below.
const BAR_DECADES: f64 = 6.0;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let layout = PanelLayout::of(area, RANKING_HEIGHT);
    settings_panel::draw(state, layout.panel, buffer);
    draw_ranking(state, layout.upper, buffer);

    let remark = vec![span("radians, where there is light", DIM)];
    let plot = DetailPlot { title: "Phase", remark, x_unit: AxisUnit::WAVENUMBERS, style: SPECTRUM };
    plot.draw(state, layout.lower, buffer);
}

fn draw_ranking(state: &State, area: Rect, buffer: &mut Buffer) {
    let inside = draw_frame(vec![span("Residual", PLAIN)], vec![span("least is best", DIM)], area, buffer);
    let Some(Detail::Phase { ranking, .. }) = state.detail() else { return };
    let bar_width = inside.width.saturating_sub(TEXT_WIDTH).min(MAX_BAR_WIDTH);
    let method_in_use = state.shown.settings.phase;
    let rows: Vec<Line> = ranking.iter().map(|rank| row_of(rank, method_in_use, bar_width)).collect();
    Paragraph::new(rows).render(inside, buffer);
}

fn row_of(rank: &PhaseRank, method_in_use: PhaseMethod, bar_width: u16) -> Line<'static> {
    let is_in_use = rank.method == method_in_use;
    let mark = span(if is_in_use { "▸ " } else { "  " }, KEY);
    let method = span(format!("{:<10}", rank.method.to_string()), if is_in_use { BOLD } else { PLAIN });
    let mut row = Line::from(vec![mark, method]);
    match &rank.residual {
        Ok(residual) => {
            let share_of_bar = (residual.log10() / BAR_DECADES + 1.0).min(1.0);
            let bar_length = (share_of_bar * f64::from(bar_width)) as usize;
            row.push_span(span(format!("{residual:<8.1e} "), PLAIN));
            row.push_span(span("▄".repeat(bar_length), SPECTRUM));
        }
        Err(refusal) => row.push_span(span(format!("needs {}", in_few_words(refusal.unmet_need)), DIM)),
    }
    row
}

fn in_few_words(need: Option<PhaseNeed>) -> String {
    match need {
        Some(PhaseNeed::Background) => "a background".into(),
        Some(PhaseNeed::BothSidesOfZpd) => "both sides of ZPD".into(),
        Some(PhaseNeed::SamplesAroundZpd(count)) => format!("at least {count} samples on both sides of ZPD"),
        Some(PhaseNeed::CentreBurst) => "a centre burst".into(),
        None => "more".into(),
    }
}
