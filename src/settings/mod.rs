//! The one settings type. A setting has one name, the same in TOML, as a flag and in the console,
//! and one text form, which is all that files, flags and keys exchange.

mod choices;
mod file;
mod layers;
mod methods;
mod table;
mod value;
mod wire;

pub use choices::*;
pub use file::{PROFILES, anchored, commented_defaults, parse_toml, to_toml, user_file};
pub use layers::{Layer, Layers, known};
pub use methods::*;
pub use table::{KEYS, Key, Settings, Stage};
pub use value::{choose, number};
pub use wire::*;
