//! Every view as text, on the sample recording, and the keys against each other and the manual.

use crossterm::event::KeyCode;
use proptest::prelude::*;
use ratatui::style::Color;

use super::keys::{KEY_GROUPS, all_keys};
use super::page::Pane;
use super::screen;
use super::testing::TestConsole;
use crate::dsp::testing::{effort, seeded};
use crate::settings::PlotStyle;

/// Each picture is compared with the file of its name in `snapshots/`.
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
        let mut console = TestConsole::on_sample_recording();
        console.type_keys(keys);
        if name == "bytes" {
            console.pretend_live();
        }
        insta::assert_snapshot!(name, format!("{}\n\n{}", console.text(80, 24), console.text(160, 48)));
    }
}

#[test]
fn plainer_terminals_get_only_what_they_can_show() {
    let is_in_linux_font = |symbol: char| symbol.is_ascii() || "┌┐└┘─│█▄▀▌░•←→↑↓µ×·±".contains(symbol);
    let mut console = TestConsole::on_sample_recording();
    for view_key in "12345678?".chars() {
        console.press(KeyCode::Char(view_key));

        console.state.default_plot_style = PlotStyle::Ascii;
        let text = console.text(100, 30);
        // A question mark that is not the help's key stands for a symbol without a substitute.
        let lacks_substitute = text.replace(" ? ", "").contains('?');
        assert!(text.is_ascii() && !lacks_substitute, "{text}");

        console.state.default_plot_style = PlotStyle::Blocks;
        let text = console.text(100, 30);
        assert!(text.chars().all(is_in_linux_font), "{text}");
    }
    console.state.uses_colour = false;
    let picture = screen::draw(&console.state, 100, 30);
    assert!(picture.content.iter().all(|cell| cell.fg == Color::Reset));
}

#[test]
fn a_line_one_point_wide_shows_at_every_zoom() {
    let row_of = |index: u32| {
        let wavenumber = 400.0 + f64::from(index) / 32.0;
        let value = if index == 61_803 { 1 } else { 0 };
        format!("{wavenumber},{value}\n")
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, (0..100_000).map(row_of).collect::<String>()).unwrap();

    let mut console = TestConsole::on(file.path().to_str().unwrap());
    // Full screen without labels, all of x, the cursor on the line, and y from 0 to 1.
    console.type_keys("fkg400:3525\n.Y0:1\n");
    let is_braille_with_dots = |symbol: char| ('\u{2801}'..='\u{28ff}').contains(&symbol);
    for _ in 0..14 {
        let text = console.text(80, 24);
        let top_row_of_plot = text.lines().nth(2).unwrap();
        assert!(top_row_of_plot.contains(is_braille_with_dots), "{text}");
        console.type_keys("+");
    }
}

#[test]
fn settings_are_typed_undone_and_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rig.toml");
    std::fs::write(&path, "# mine\n[processing]\nphase = 'none' # why\n").unwrap();
    let mut console = TestConsole::on_sample_recording();
    console.state.config_file = Some(path.clone());

    console.type_keys("↓\nfanxi\n");
    assert!(console.text(80, 24).contains("did you mean fan-xu?"));
    console.press(KeyCode::Esc);

    // Type the phase method, change the window, undo that, and save.
    console.type_keys("\nfan-xu\nazw");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "# mine\n[processing]\nphase = \"fan-xu\" # why\n");

    console.type_keys("↓↓↓↓↓↓↓↓↓");
    assert!(console.text(80, 24).contains("regularization does not apply: no slit is being removed"));
}

#[test]
fn replay_steps_seeks_and_follows_recorded_settings_unless_overridden() {
    let window = |console: &TestConsole| console.state.shown.settings.get("apodization").unwrap();
    let mut console = TestConsole::on_sample_recording();
    assert_eq!(window(&console), "norton-beer-weak");

    // Go to scan 2, and one scan on.
    console.type_keys("G2\n)");
    assert_eq!(console.state.playback().unwrap().scans_played, 3);
    assert_eq!(window(&console), "norton-beer-medium");

    console.type_keys("}");
    assert!(console.text(120, 30).contains("measurement 3/4"));

    // Choose the next window, and go to the next measurement.
    console.type_keys("a}");
    assert_eq!(window(&console), "norton-beer-strong");
    assert!(console.text(120, 30).contains("film"));
}

#[test]
fn the_automatic_range_holds_still_as_scans_are_added() {
    let mut console = TestConsole::on_sample_recording();
    console.type_keys("{{");
    let first_range = console.state.viewports[Pane::Spectrum].y;
    for step in ["(", "(", ")"] {
        console.type_keys(step);
        assert_eq!(console.state.viewports[Pane::Spectrum].y, first_range);
    }
}

#[test]
fn no_key_has_two_meanings_and_the_manual_lists_each() {
    let codes: Vec<KeyCode> = all_keys().map(|key| key.code).collect();
    for (index, code) in codes.iter().enumerate() {
        assert!(!codes[..index].contains(code), "{code} is in the table twice");
    }

    let mut table = String::new();
    for group in KEY_GROUPS {
        for binding in group.bindings {
            table += &format!("| {} | `{}` | {} |\n", group.title, binding.label(), binding.help);
        }
    }
    let manual = std::fs::read_to_string("docs/console.md").unwrap();
    assert!(manual.contains(&table), "docs/console.md should have:\n{table}");
}

/// Every key but those that write files or list ports.
fn harmless_keys() -> Vec<KeyCode> {
    let excluded = ['e', 'o', 'w', 'R'].map(KeyCode::Char);
    all_keys().map(|key| key.code).filter(|code| !excluded.contains(code)).collect()
}

/// A key, and the size of the screen after it.
#[derive(Debug)]
struct KeyAndSize {
    key: KeyCode,
    width: u16,
    height: u16,
}

fn any_key_and_size() -> impl Strategy<Value = KeyAndSize> {
    let keys = harmless_keys();
    let parts = (any::<prop::sample::Index>(), 0u16..140, 0u16..64);
    parts.prop_map(move |(index, width, height)| KeyAndSize { key: *index.get(&keys), width, height })
}

proptest! {
    #![proptest_config(seeded(effort(4, 100) as u32))]
    #[test]
    fn any_keys_draw_at_any_size(steps in prop::collection::vec(any_key_and_size(), 60)) {
        let mut console = TestConsole::on_sample_recording();
        for KeyAndSize { key, width, height } in steps {
            console.press(key);
            // An open prompt would swallow the keys that follow, so half the time it is closed.
            if width % 2 == 0 {
                console.state.prompt = None;
            }
            for (width, height) in [(width, height), (width / 8, height / 8)] {
                let picture = screen::draw(&console.state, width, height);
                prop_assert_eq!(picture.content.len(), usize::from(width * height));
            }
        }
    }
}
