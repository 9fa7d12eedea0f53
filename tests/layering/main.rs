//! The shape of the code: imports point down the list in docs/architecture.md, and never go round in a circle.

mod firmware_imports;
mod imports;
mod rust_imports;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use imports::{Imports, Sources};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The files with one of these extensions, by their paths within `folder`.
fn sources_in(folder: &str, extensions: &[&str]) -> Sources {
    let folder = Path::new(ROOT).join(folder);
    let mut sources = Sources::new();
    for path in files_in(&folder) {
        if extensions.iter().any(|extension| path.extension() == Some(extension.as_ref())) {
            let name = path.strip_prefix(&folder).unwrap().to_string_lossy().replace('\\', "/");
            sources.insert(name, std::fs::read_to_string(&path).unwrap());
        }
    }
    sources
}

fn made_up(files: &[(&str, &str)]) -> Sources {
    files.iter().map(|(name, code)| (name.to_string(), code.to_string())).collect()
}

/// The first column of the manual's table, from the top.
fn layers_in_the_manual() -> Vec<String> {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| in `src/`")).take_while(|line| !line.is_empty());
    table.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).map(String::from).collect()
}

/// The folder of `src` that a file is in. `lib.rs` and `main.rs` are in none.
fn layer_of(file: &str) -> Option<&str> {
    file.split_once('/').map(|(folder, _)| folder)
}

fn upward_imports(imports: &Imports, layers: &[String]) -> Vec<String> {
    // A file that is in no layer is above them all, and `None` sorts first.
    let depth = |file: &str| layers.iter().position(|layer| Some(layer.as_str()) == layer_of(file));
    let mut upward = Vec::new();
    for (file, imported) in imports {
        let above = imported.iter().filter(|target| depth(target) < depth(file));
        upward.extend(above.map(|target| format!("{file} → {target}")));
    }
    upward
}

#[test]
fn the_manual_lists_every_layer() {
    let sources = sources_in("src", &["rs"]);
    let folders: BTreeSet<&str> = sources.keys().filter_map(|file| layer_of(file)).collect();
    let layers = layers_in_the_manual();
    assert_eq!(folders, layers.iter().map(String::as_str).collect());
}

#[test]
fn imports_point_down_the_list_in_the_manual() {
    let imports = rust_imports::of(&sources_in("src", &["rs"]));
    assert!(imports["cli/process.rs"].contains("model/note.rs"));
    assert_eq!(upward_imports(&imports, &layers_in_the_manual()), [""; 0]);
}

#[test]
fn no_rust_files_import_each_other() {
    let circles = imports::circles(&rust_imports::of(&sources_in("src", &["rs"])));
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn no_firmware_files_import_each_other() {
    let imports = firmware_imports::of(&sources_in("firmware", &["c", "cpp", "h", "ino"]));
    assert!(imports["sampler/device.cpp"].contains("sampler/store.cpp"));
    assert!(imports["emulator/main.c"].contains("emulator/port.c"));
    let circles = imports::circles(&imports);
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    for code in [
        "use crate::top::Screen;",
        "use crate::{low, top::{self, Screen as View}};",
        "use super::super::top::view::*;",
        "use crate::Screen;",
        "fn draw() { let _ = vec![crate::top::Screen::new()]; }",
        "mod tests { use super::super::super::top::Screen; }",
    ] {
        let sources = made_up(&[
            ("lib.rs", "mod low; mod top; pub use top::Screen;"),
            ("top/mod.rs", "pub mod view; pub use view::Screen;"),
            ("top/view.rs", "use crate::low::Scan; pub struct Screen;"),
            ("low/mod.rs", "mod scan; pub use scan::Scan;"),
            ("low/scan.rs", code),
        ]);
        let upward = upward_imports(&rust_imports::of(&sources), &["top".into(), "low".into()]);
        assert!(upward.contains(&"low/scan.rs → top/view.rs".to_string()), "{code}: {upward:?}");
    }
}

#[test]
fn a_circle_is_found_through_a_re_export_or_a_third_file() {
    let circles_with = |keys: &str| {
        imports::circles(&rust_imports::of(&made_up(&[
            ("lib.rs", "mod keys; mod prompt; mod state; pub use state::State;"),
            ("state.rs", "use super::prompt; pub struct State(prompt::Prompt);"),
            ("prompt.rs", "pub struct Prompt(crate::keys::Key);"),
            ("keys.rs", keys),
        ])))
    };
    assert_eq!(circles_with("/// Not an import: crate::State\npub struct Key;"), [""; 0]);
    assert_eq!(circles_with("use crate::prompt::Prompt;"), ["keys.rs → prompt.rs → keys.rs"]);
    assert_eq!(circles_with("use crate::state::State;"), ["keys.rs → state.rs → prompt.rs → keys.rs"]);
    assert_eq!(circles_with("use crate::State;"), ["keys.rs → state.rs → prompt.rs → keys.rs"]);
}

#[test]
fn a_circle_in_c_is_found_behind_a_shared_header() {
    let sources = made_up(&[
        ("board/all.h", "void serve(void);\n_Noreturn void fail(void);\n"),
        ("board/main.c", "#include \"all.h\"\n_Noreturn void fail(void) {}\nint main(void) {\n  serve();\n}\n"),
        ("board/port.c", "#include \"all.h\"\nvoid serve(void) { fail(); }\n"),
    ]);
    assert_eq!(imports::circles(&firmware_imports::of(&sources)), ["board/main.c → board/port.c → board/main.c"]);
}
