//! Connections between the user's own processes, on Windows. `unix_links.rs` says what each item is for.
//!
//! Only a parent and its child can be linked here, so a run cannot be attached to.

use std::io::{self, ErrorKind};
use std::process::{Child, Command, Stdio};

use super::duplex::Duplex;

pub fn spawn_linked(command: &mut Command) -> io::Result<(Child, Duplex)> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let reader = Box::new(child.stdout.take().ok_or(ErrorKind::BrokenPipe)?);
    let writer = Box::new(child.stdin.take().ok_or(ErrorKind::BrokenPipe)?);
    Ok((child, Duplex { reader, writer }))
}

pub fn link_to_parent() -> io::Result<Duplex> {
    Ok(Duplex { reader: Box::new(io::stdin()), writer: Box::new(io::stdout()) })
}

pub enum PrivateSocket {}

impl PrivateSocket {
    pub fn open() -> io::Result<Self> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn exists(&self) -> bool {
        match *self {}
    }

    pub fn accept(&self) -> Option<Duplex> {
        match *self {}
    }
}

pub fn connect_to_private_sockets() -> Vec<Duplex> {
    Vec::new()
}
