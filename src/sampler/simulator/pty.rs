//! The simulated sampler on a pseudo-terminal, where any program can open it as a serial port.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::device::Device;
use crate::model::{Error, Result};
use crate::platform::PseudoTerminal;

/// The longest that a read or a write waits. The wait for commands also paces the loop.
const TIMEOUT: Duration = Duration::from_millis(5);
/// Room for several commands.
const READ_BUFFER_BYTES: usize = 256;
/// A larger write could block for as long as nobody reads.
const MAX_WRITE_BYTES: usize = 256;

pub struct Pty {
    /// The simulator's end.
    master: Box<dyn SerialPort>,
    /// The end that other programs open.
    slave: Box<dyn SerialPort>,
}

impl Pty {
    pub fn open() -> Result<Self> {
        Self::open_ends().map_err(|cause| Error::Port(format!("cannot make a pseudo-terminal: {cause}")))
    }

    fn open_ends() -> io::Result<Self> {
        let PseudoTerminal { mut master, slave } = PseudoTerminal::open()?;
        master.set_timeout(TIMEOUT)?;
        Ok(Self { master, slave })
    }

    /// What to open as the serial port.
    pub fn path(&self) -> String {
        self.slave.name().unwrap_or_default()
    }

    /// Runs `device` until `should_stop`.
    pub fn serve(mut self, mut device: Device, should_stop: impl Fn() -> bool) -> Result<()> {
        let mut outgoing = Vec::new();
        let mut written = 0;
        while !should_stop() {
            let is_all_written = written == outgoing.len();
            if is_all_written || self.has_commands_waiting() {
                self.pass_commands_to(&mut device)?;
            }
            if is_all_written {
                outgoing.clear();
                written = 0;
                device.transmit(Instant::now(), &mut outgoing);
            } else {
                let end = outgoing.len().min(written + MAX_WRITE_BYTES);
                written += bytes_moved(self.master.write(&outgoing[written..end]))?;
            }
        }
        Ok(())
    }

    fn has_commands_waiting(&self) -> bool {
        self.master.bytes_to_read().is_ok_and(|count| count > 0)
    }

    fn pass_commands_to(&mut self, device: &mut Device) -> Result<()> {
        let mut buffer = [0; READ_BUFFER_BYTES];
        let count = bytes_moved(self.master.read(&mut buffer))?;
        device.receive_commands(&buffer[..count], Instant::now());
        Ok(())
    }
}

/// The count of a read or a write. One that timed out or was interrupted has moved nothing, and is no error.
fn bytes_moved(result: io::Result<usize>) -> Result<usize> {
    match result {
        Ok(count) => Ok(count),
        Err(cause) if matches!(cause.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) => Ok(0),
        Err(cause) => Err(Error::Port(format!("the pseudo-terminal failed: {cause}"))),
    }
}
