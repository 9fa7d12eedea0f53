//! Every view as text, on the sample recording, and the keys against each other and the manual.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent};
use proptest::prelude::*;

use super::keys::{GROUPS, bindings};
use super::state::{Pane, State};
use super::{Launch, view};
use crate::acquisition::{Command, Engine, Target};
use crate::dsp::testing::seeded;
use crate::sampler::{LinkState, Status};
use crate::settings::{Layers, PlotStyle};
use crate::snapshot::RunStatus;
use crate::snapshot::{Progress, Snapshot};

struct Console(Engine, State);

impl Console {
    fn on(file: &str) -> Self {
        let launch =
            Launch { target: Target::File(file.into()), layers: Layers::default(), output: None, config: None };
        let (engine, mut state) = launch.start(|| {}).unwrap();
        (state.usual_style, state.colour) = (PlotStyle::Braille, true);
        state.send(Command::SkipToEnd);
        let mut console = Self(engine, state);
        console.settle();
        console.1.fit_afresh(&console.0.handle);
        console
    }

    fn bench() -> Self {
        Self::on("recordings/v1-bench.mcap")
    }

    fn settle(&mut self) {
        self.1.exchange(&self.0.handle);
        while self.1.is_behind() || self.1.playback().is_some_and(|playback| playback.busy) {
            assert!(!self.0.has_failed());
            std::thread::sleep(std::time::Duration::from_millis(1));
            self.1.exchange(&self.0.handle);
        }
    }

    fn press(&mut self, code: KeyCode) {
        self.1.press(KeyEvent::from(code));
        self.settle();
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        keys.chars().for_each(|key| {
            self.press(
                [KeyCode::Enter, KeyCode::Down, KeyCode::Right, KeyCode::Char(key)]
                    ["\n↓→".chars().position(|it| it == key).unwrap_or(3)],
            )
        });
        self
    }

    fn text(&self, width: u16, height: u16) -> String {
        view::as_text(&self.1, width, height).join("\n")
    }

    /// Makes what is shown that of a live port.
    fn pretend_live(&mut self) {
        let link = Status {
            port: "/dev/ttyACM0".into(),
            state: LinkState::Live,
            bytes: 13,
            raw: b"BEGIN\r\n512\r\n\0".iter().copied().collect(),
            decoded: ["1 sample from 0: 512".into(), "skipped NUL bytes".into()].into(),
            ..Status::default()
        };
        let (mut snapshot, mut status) = (Snapshot::clone(&self.1.latest), RunStatus::default());
        status.link = link;
        (snapshot.source.title, snapshot.source.progress) =
            ("port\x1b]0;\x07".into(), Progress::Live(Box::new(status)));
        self.1.latest = Arc::new(snapshot);
        self.1.shown = Arc::clone(&self.1.latest);
    }
}

#[test]
fn each_view_at_a_small_and_a_large_size() {
    for (name, keys) in [
        ("plots", ""),
        ("pinned", "g1400:1650\ncaaaaa"),
        ("difference", "cdc"),
        ("cursor", "tu..+f"),
        ("line-shape", "2aaa]"),
        ("phase", "3"),
        ("alignment", "4"),
        ("noise", "5"),
        ("peaks", "g2800:3150\n6F"),
        ("scans", "7"),
        ("bytes", "8"),
        ("help", "?"),
    ] {
        let mut console = Console::bench();
        console.keys(keys);
        (name == "bytes").then(|| console.pretend_live());
        insta::assert_snapshot!(name, format!("{}\n\n{}", console.text(80, 24), console.text(160, 48)));
    }
}

#[test]
fn plainer_terminals_get_only_what_they_can_show() {
    let mut console = Console::bench();
    for page in "12345678?".chars() {
        console.keys(&page.to_string()).1.usual_style = PlotStyle::Ascii;
        let text = console.text(100, 30);
        assert!(text.is_ascii() && !text.replace(" ? ", "").contains('?'), "{text}");
        console.1.usual_style = PlotStyle::Blocks;
        assert!(
            console.text(100, 30).chars().all(|c| c.is_ascii() || "┌┐└┘─│█▄▀▌░•←→↑↓µ×·±".contains(c)),
            "{}",
            console.text(100, 30)
        );
    }
    console.1.colour = false;
    assert!(view::draw(&console.1, 100, 30).content.iter().all(|cell| cell.fg == ratatui::style::Color::Reset));
}

#[test]
fn a_line_one_point_wide_shows_at_every_zoom() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        (0..100_000)
            .map(|i| format!("{},{}\n", 400.0 + f64::from(i) / 32.0, u8::from(i == 61_803)))
            .collect::<String>(),
    )
    .unwrap();
    let mut console = Console::on(file.path().to_str().unwrap());
    console.keys("fkg400:3525\n.Y0:1\n");
    for _ in 0..14 {
        assert!(
            console.text(80, 24).lines().nth(2).unwrap().contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c)),
            "{}",
            console.text(80, 24)
        );
        console.keys("+");
    }
}

#[test]
fn settings_are_typed_undone_and_saved() {
    let (mut console, folder) = (Console::bench(), tempfile::tempdir().unwrap());
    let path = folder.path().join("rig.toml");
    std::fs::write(&path, "# mine\n[processing]\nphase = 'none' # why\n").unwrap();
    console.1.config = Some(path.clone());
    assert!(console.keys("↓\nfanxu\n").text(80, 24).contains("did you mean fan-xu?"));
    console.press(KeyCode::Esc);
    console.keys("\nfan-xu\naz").keys("w");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "# mine\n[processing]\nphase = \"fan-xu\" # why\n");
    assert!(console.keys("↓↓↓↓↓↓↓↓↓").text(80, 24).contains("regularization does not apply: no slit is being removed"));
}

#[test]
fn replay_steps_seeks_and_follows_recorded_settings_unless_overridden() {
    let mut console = Console::bench();
    let window = |console: &Console| console.1.shown.settings.get("apodization").unwrap();
    assert_eq!(window(&console), "norton-beer-weak");
    assert!(
        console.keys("G2\n)").1.playback().is_some_and(|at| at.place == 3) && window(&console) == "norton-beer-medium"
    );
    assert!(console.keys("}").text(120, 30).contains("measurement 3/4"));
    console.keys("a}");
    assert!(window(&console) == "norton-beer-strong" && console.text(120, 30).contains("film"));
}

#[test]
fn the_automatic_range_holds_still_as_scans_are_added() {
    let mut console = Console::bench();
    let mut ranges: Vec<_> =
        ["{{", "(", "(", ")"].map(|keys| console.keys(keys).1.viewports[Pane::Spectrum as usize].y).into();
    ranges.dedup();
    assert_eq!(ranges.len(), 1);
}

#[test]
fn no_key_has_two_meanings_and_the_manual_lists_each() {
    let codes: Vec<KeyCode> = bindings().flat_map(|binding| binding.keys).map(|key| key.0).collect();
    assert!(codes.iter().enumerate().all(|(index, code)| !codes[..index].contains(code)));
    let rows = GROUPS.iter().flat_map(|(group, bindings)| {
        bindings.iter().map(move |binding| format!("| {group} | `{}` | {} |\n", binding.label(), binding.help))
    });
    let table: String = rows.collect();
    assert!(
        std::fs::read_to_string("docs/console.md").unwrap().contains(&table),
        "docs/console.md should have:\n{table}"
    );
}

proptest! {
    #![proptest_config(seeded(crate::dsp::testing::effort(4, 100) as u32))]
    #[test]
    fn any_keys_draw_at_any_size(steps in prop::collection::vec((any::<prop::sample::Index>(), 0u16..140, 0u16..64), 60)) {
        // Those that write files or list ports are left out.
        let codes: Vec<KeyCode> = bindings().flat_map(|binding| binding.keys).map(|key| key.0).filter(|code| !"eowR".chars().any(|key| *code == KeyCode::Char(key))).collect();
        let mut console = Console::bench();
        for (key, width, height) in steps {
            console.press(*key.get(&codes));
            console.1.prompt.take_if(|_| width % 2 == 0);
            for (width, height) in [(width, height), (width / 8, height / 8)] {
                prop_assert_eq!(view::draw(&console.1, width, height).content.len(), usize::from(width * height));
            }
        }
    }
}
