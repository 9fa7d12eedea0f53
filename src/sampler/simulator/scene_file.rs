//! Loading a scene: one that is built in, or the user's TOML file.

use std::path::Path;

use super::scene::Scene;
use crate::formats::read_text;
use crate::model::text::{line_number_at, nearest, quoted};
use crate::model::{Error, Result};
use crate::settings::BuiltInFile;

/// The scenes that are built in.
pub const SCENES: [BuiltInFile; 3] = [
    BuiltInFile { name: "bench", text: include_str!("../../../config/scenes/bench.toml") },
    BuiltInFile { name: "filter-2um", text: include_str!("../../../config/scenes/filter-2um.toml") },
    BuiltInFile { name: "michelson", text: include_str!("../../../config/scenes/michelson.toml") },
];

impl Scene {
    /// The built-in scene of that name, or else the file. Fails if there is neither, or if it makes no sense.
    pub fn load(name: &str) -> Result<Self> {
        let text = text_of_scene(name)?;
        let scene: Self = toml::from_str(&text).map_err(|error| syntax_error(name, &text, &error))?;
        scene.checked().map_err(|error| error.about(name))
    }
}

fn text_of_scene(name: &str) -> Result<String> {
    if let Some(BuiltInFile { text, .. }) = SCENES.iter().find(|scene| scene.name.eq_ignore_ascii_case(name)) {
        return Ok(text.to_string());
    }
    let path = Path::new(name);
    if path.exists() { read_text(path) } else { Err(no_such_scene(name)) }
}

fn no_such_scene(name: &str) -> Error {
    let names = SCENES.map(|scene| scene.name);
    let hint = nearest(name, names).map_or(String::new(), |near| format!("did you mean {near}? "));
    Error::Setting(format!("there is no scene or file {}; {hint}the scenes are {}", quoted(name), names.join(", ")))
}

fn syntax_error(name: &str, text: &str, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    Error::Setting(format!(
        "{name}, line {}: {}; `centerburst config bench` prints a scene to start from",
        line_number_at(text, offset),
        error.message()
    ))
}
