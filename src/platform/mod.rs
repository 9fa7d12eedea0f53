//! All that differs between Unix and Windows. `unix.rs` and `windows.rs` offer the same items, and so do
//! `unix_links.rs` and `windows_links.rs`. No other layer asks which system it is on.

mod duplex;
mod folders;
mod signals;
mod unfinished;
#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_links;
#[cfg(not(unix))]
mod windows;
#[cfg(not(unix))]
mod windows_links;

pub use duplex::Duplex;
pub use folders::{config_folder, expand_home, state_folder};
pub use signals::{Signals, is_over_ssh};
pub use unfinished::Unfinished;
#[cfg(unix)]
use unix as system;
#[cfg(unix)]
use unix_links as links;
#[cfg(not(unix))]
use windows as system;
#[cfg(not(unix))]
use windows_links as links;

pub use links::{PrivateSocket, connect_to_private_sockets, link_to_parent, spawn_linked};
pub use system::{
    PORT_PERMISSION_ADVICE, PseudoTerminal, can_list_ports, is_deleted, is_device, is_named_like_a_port,
    is_terminal_of_a_session, open_keyboard, open_shareable, user_name,
};
