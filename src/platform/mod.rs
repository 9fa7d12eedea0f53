//! All that differs between Unix and Windows. `unix.rs` and `windows.rs` offer the same items, and no
//! other layer asks which system it is on.

mod folders;
mod signals;
mod unfinished;
#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

pub use folders::{config_folder, expand_home, state_folder};
pub use signals::Signals;
pub use unfinished::Unfinished;
#[cfg(unix)]
use unix as system;
#[cfg(not(unix))]
use windows as system;

pub use system::{
    PORT_PERMISSION_ADVICE, PseudoTerminal, can_list_ports, is_device, is_named_like_a_port, open_shareable, user_name,
};
