//! A byte stream to a sampler, which may go away and come back.

use std::io;
use std::time::Duration;

/// The longest that a read waits.
pub const READ_TIMEOUT: Duration = Duration::from_millis(20);

/// A serial port, or the simulator in its place.
pub trait Link: Send {
    /// What the user knows it by, such as the path of the port.
    fn name(&self) -> String;

    /// Adds what has arrived to `bytes`, waiting for [`READ_TIMEOUT`] at most. An error means that the
    /// device is gone.
    fn receive(&mut self, bytes: &mut Vec<u8>) -> io::Result<()>;

    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Tries to get the device back after an error; `true` if it is back.
    fn reopen(&mut self) -> bool;
}
