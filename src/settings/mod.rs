//! The one settings type. A setting has one name, the same in TOML, as a flag and in the console,
//! and one text form, which is all that files, flags and keys exchange.

mod choices;
mod file;
mod key;
mod layers;
mod methods;
mod nonlinearity;
mod numbers;
mod scopes;
mod synonyms;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod unused;
mod wire;

pub use choices::*;
pub use file::{BuiltInFile, PROFILES, commented_defaults, parse_toml, to_toml, user_file, with_absolute_path};
pub use key::{Key, Layer, Scope};
pub use layers::{Layers, as_recorded};
pub use methods::*;
pub use nonlinearity::Nonlinearity;
pub use numbers::Span;
pub use syntax::{choose, number};
pub use table::{KEYS, Settings};
pub use unused::{InputFacts, notes_on};
pub use wire::*;
