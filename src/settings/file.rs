//! Settings as a TOML file.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::choices::Background;
use super::key::{Key, Layer};
use super::nonlinearity::unambiguous_pair;
use super::syntax::Syntax;
use super::table::{KEYS, Settings};
use crate::model::text::{line_number_at, nearest, quoted};
use crate::model::{Error, Result, Slit};
use crate::platform::{config_folder, expand_home};

const BACKSLASH_ADVICE: &str =
    "between double quotes a backslash begins an escape; put a path in single quotes, or write it with forward slashes";

/// A TOML file that is part of the program, and that `centerburst config NAME` prints.
pub struct BuiltInFile {
    pub name: &'static str,
    pub text: &'static str,
}

/// The rig profiles that are built in.
pub const PROFILES: [BuiltInFile; 3] = [
    BuiltInFile { name: "arduino-text", text: include_str!("../../config/rigs/arduino-text.toml") },
    BuiltInFile { name: "teensy-binary", text: include_str!("../../config/rigs/teensy-binary.toml") },
    BuiltInFile { name: "stepper-position", text: include_str!("../../config/rigs/stepper-position.toml") },
];

/// Where the user's own configuration is, whether or not it exists.
pub fn user_file() -> Option<PathBuf> {
    Some(config_folder()?.join("config.toml"))
}

/// A TOML value as a flag would give it.
fn text_of(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(digits) => {
            let whole = i64::from_str_radix(digits.as_str(), digits.radix()).ok()?;
            Some(whole.to_string())
        }
        DeValue::Float(number) => Some(number.as_str().into()),
        DeValue::Boolean(truth) => Some(if *truth { "true" } else { "off" }.into()),
        DeValue::Array(items) => {
            let texts: Option<Vec<String>> = items.iter().map(|item| text_of(item.get_ref())).collect();
            // The space tells the commas of a list from decimal marks.
            Some(texts?.join(", "))
        }
        DeValue::Datetime(_) | DeValue::Table(_) => None,
    }
}

/// The `value` of the setting `name`, with any file that it names looked for in `folder`. The path is
/// made absolute, since a recording keeps it and may be opened from anywhere.
pub fn with_absolute_path(name: &str, value: String, folder: &Path) -> String {
    let in_folder = |file: &str| {
        let path = std::path::absolute(folder.join(expand_home(file))).unwrap_or(file.into());
        path.display().to_string()
    };
    match name {
        "slit" if let Ok(Slit::Measured { file, .. }) = Slit::parse(&value) => {
            format!("file:{}", in_folder(&file.to_string_lossy()))
        }
        "background" if matches!(Background::parse(&value), Ok(Background::File(_))) && value != "-" => {
            in_folder(&value)
        }
        "reference" | "port" => expand_home(&value).display().to_string(),
        _ => value,
    }
}

/// The text of a setting that stands under `section` in a file in `folder`, if all of that is right.
fn checked_value(section: &str, name: &str, value: &DeValue, folder: &Path) -> Result<String> {
    let key = Key::named(name)?;
    if key.section != section {
        return Err(misplaced(key));
    }
    let value = text_of(value).ok_or_else(|| Error::Setting(format!("{name} takes a text, a number or a list")))?;
    let is_path = matches!(name, "background" | "slit" | "reference" | "port");
    if is_path && value.contains(char::is_control) {
        return Err(Error::Setting(format!("{name}: {BACKSLASH_ADVICE}")));
    }
    // The first release saved a B without a gain so.
    let is_saved_pair = name == "nonlinearity" && value.ends_with(",1") && value != "-0,1";
    let value = with_absolute_path(name, if is_saved_pair { unambiguous_pair(&value) } else { value }, folder);
    Settings::default().set(name, &value)?;
    Ok(value)
}

fn misplaced(key: &Key) -> Error {
    Error::Setting(format!("{} belongs under [{}]; move it there", key.name, key.section))
}

/// Numbers and truths go without quotes.
fn toml_value(text: &str) -> toml_edit::Value {
    let is_plain = text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok();
    match text.parse::<toml_edit::Value>() {
        Ok(bare) if is_plain && (bare.is_bool() || bare.is_float() || bare.is_integer()) => bare,
        _ => text.into(),
    }
}

/// The TOML text `existing`, comments and all, with the values of `layer` put in.
pub fn to_toml(existing: &str, layer: &Layer) -> Result<String> {
    let broken =
        |why: &str| Error::Setting(format!("the configuration is not valid TOML ({}); mend it first", why.trim()));
    let mut document: toml_edit::DocumentMut =
        existing.parse().map_err(|error: toml_edit::TomlError| broken(error.message()))?;
    for key in KEYS {
        let Some(text) = layer.get(key.name) else { continue };
        let section = document.entry(key.section).or_insert(toml_edit::table());
        let section = section.as_table_like_mut().ok_or_else(|| broken(key.section))?;
        let slot = section.entry(key.name).or_insert(toml_edit::Item::None);
        let mut value = toml_value(text);
        if let Some(old) = slot.as_value() {
            // The decor holds the comment at the end of its line.
            *value.decor_mut() = old.decor().clone();
        }
        *slot = value.into();
    }
    Ok(document.to_string())
}

/// Every setting with its meaning and its default, all commented out.
pub fn commented_defaults() -> String {
    let mut text = String::from(
        "# Every setting of centerburst, with its default. Take the # off a line to change it.\n\
         # Use the file with --config, or save it as ~/.config/centerburst/config.toml.\n\
         # Flags beat --config, which beats what a data file records, which beats that file.\n",
    );
    for section in KEYS.chunk_by(|a, b| a.section == b.section) {
        text += &format!("\n[{}]\n", section[0].section);
        for key in section {
            text += &format!("\n# {}\n#{} = {}\n", key.help, key.name, toml_value(key.default));
        }
    }
    text
}

/// The settings in `text`, which was read from `path`. Every name and value is checked.
pub fn parse_toml(text: &str, path: &Path) -> Result<Layer> {
    let place = |offset: usize| {
        let line = line_number_at(text, offset);
        format!("{}, line {line}", path.display())
    };
    let document = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(line_number_at(text, offset) - 1).unwrap_or("");
        let why = if line.contains('\\') && line.contains('"') {
            BACKSLASH_ADVICE.into()
        } else {
            format!("{}; write each setting as name = \"value\"", error.message().trim())
        };
        Error::Setting(why).about(place(offset))
    })?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut layer = Layer::new();
    for (heading, content) in document.get_ref() {
        let section: &str = heading.get_ref();
        let at_heading = |error: Error| error.about(place(heading.span().start));
        let DeValue::Table(table) = content.get_ref() else {
            // It is no section, but a setting that stands above all sections.
            let key = Key::named(section).map_err(at_heading)?;
            return Err(at_heading(misplaced(key)));
        };
        if !KEYS.iter().any(|key| key.section == section) {
            let hint = match nearest(section, KEYS.iter().map(|key| key.section)) {
                Some(known) => format!("did you mean [{known}]?"),
                None => "`centerburst config` lists the sections".into(),
            };
            let why = format!("there is no section {}; {hint}", quoted(section));
            return Err(at_heading(Error::Setting(why)));
        }
        for (name, value) in table {
            let value = checked_value(section, name.get_ref(), value.get_ref(), folder)
                .map_err(|error| error.about(place(name.span().start)))?;
            layer.insert(name.get_ref().to_string(), value);
        }
    }
    Ok(layer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Layers;

    fn parse(text: &str) -> Result<Layer> {
        parse_toml(text, Path::new("rig/a.toml"))
    }

    #[test]
    fn the_example_names_every_setting_with_its_default() {
        let example = include_str!("../../config/centerburst.toml");
        let is_setting = |line: &&str| KEYS.iter().any(|key| line.starts_with(&format!("{} = ", key.name)));
        let lines = example.lines().map(|line| line.strip_prefix('#').filter(is_setting).unwrap_or(line));
        let config = parse(&lines.collect::<Vec<_>>().join("\n")).unwrap();
        assert_eq!(config.len(), KEYS.len());
        assert_eq!(Layers { config, ..Layers::default() }.resolve().unwrap(), Settings::default());
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        for (text, message) in [
            ("[processing]\n\nzero_fill = 2", "line 3: there is no setting \"zero_fill\"; did you mean zero-fill?"),
            ("[procesing]\nphase = 'none'", "line 1: there is no section \"procesing\"; did you mean [processing]?"),
            ("phase = 'none'", "line 1: phase belongs under [processing]"),
            ("[sampler]\nbaud = 'fast'", "line 2: baud: \"fast\" is not a whole number"),
            ("[processing]\nphase = mertz", "line 2: "),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.starts_with("rig/a.toml") && error.contains(message), "{error}");
        }
    }

    #[test]
    fn a_background_is_looked_for_beside_the_configuration() {
        assert_eq!(
            parse("[processing]\nbackground = 'air.csv'").unwrap()["background"],
            format!("{}/rig/air.csv", env!("CARGO_MANIFEST_DIR"))
        );
    }
}
