//! Connections between the user's own processes, on Unix: to a child, and over a socket in a private folder.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use rustix::process::geteuid;

use super::duplex::Duplex;
use super::folders::state_folder;

const ONLY_THE_OWNER: u32 = 0o700;
/// A socket's address has little more room than this.
const MAX_ADDRESS_BYTES: usize = 100;

fn duplex_of(stream: UnixStream) -> io::Result<Duplex> {
    Ok(Duplex { reader: Box::new(stream.try_clone()?), writer: Box::new(stream) })
}

/// Starts a child that has no part in our terminal, and that calls [`link_to_parent`]. Data that are piped to us
/// reach it as its standard input.
pub fn spawn_linked(command: &mut Command) -> io::Result<(Child, Duplex)> {
    let (ours, theirs) = UnixStream::pair()?;
    let input = if io::stdin().is_terminal() { Stdio::null() } else { Stdio::inherit() };
    let child = command.stdin(input).stdout(OwnedFd::from(theirs)).stderr(Stdio::null()).spawn();
    // The command holds a copy of the child's end, which would hide the child's death from us.
    command.stdout(Stdio::null());
    Ok((child?, duplex_of(ours)?))
}

/// Leaves the parent's session, so that its terminal's signals no longer reach us.
pub fn link_to_parent() -> io::Result<Duplex> {
    rustix::process::setsid()?;
    duplex_of(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Where sockets may be. XDG_RUNTIME_DIR is not among them, since it is removed when the user's last login ends.
fn socket_folders() -> impl Iterator<Item = PathBuf> {
    let usual = state_folder().map(|state| state.join("runs"));
    let fallback = std::env::temp_dir().join(format!("centerburst-runs-{}", geteuid().as_raw()));
    usual.into_iter().chain([fallback])
}

/// Fails unless `folder` is the user's own, and shuts everybody else out of it.
fn keep_private(folder: &Path) -> io::Result<()> {
    let metadata = fs::symlink_metadata(folder)?;
    if !metadata.is_dir() || metadata.uid() != geteuid().as_raw() {
        return Err(io::Error::other(format!("{} is not a folder of your own", folder.display())));
    }
    if metadata.mode() & 0o777 != ONLY_THE_OWNER {
        fs::set_permissions(folder, Permissions::from_mode(ONLY_THE_OWNER))?;
    }
    Ok(())
}

/// How the names of this machine's sockets end. Several machines may share a home folder.
fn name_ending() -> String {
    format!("-{:08x}.sock", crc32fast::hash(rustix::system::uname().nodename().to_bytes()))
}

/// Calls `act` with an address of the socket at `path`. On Linux a long one is shortened by way of its open folder.
fn with_address<T>(path: &Path, act: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if path.as_os_str().len() > MAX_ADDRESS_BYTES => {
            let folder = File::open(folder)?;
            act(&Path::new(&format!("/proc/self/fd/{}", folder.as_raw_fd())).join(name))
        }
        _ => act(path),
    }
}

#[cfg(target_os = "linux")]
fn is_own_user(stream: &UnixStream) -> bool {
    rustix::net::sockopt::socket_peercred(stream).is_ok_and(|peer| peer.uid == geteuid())
}

/// Elsewhere the private folder alone keeps other users out.
#[cfg(not(target_os = "linux"))]
fn is_own_user(_stream: &UnixStream) -> bool {
    true
}

/// A socket that only the same user can connect to. Dropping it removes it.
pub struct PrivateSocket {
    listener: UnixListener,
    path: PathBuf,
    /// The folders that were made for it, the innermost first. They go with it, unless they have found other use.
    new_folders: Vec<PathBuf>,
}

impl PrivateSocket {
    pub fn open() -> io::Result<Self> {
        let mut failure = io::Error::from(ErrorKind::NotFound);
        for folder in socket_folders() {
            match Self::open_in(&folder) {
                Ok(socket) => return Ok(socket),
                Err(cause) => failure = cause,
            }
        }
        Err(failure)
    }

    fn open_in(folder: &Path) -> io::Result<Self> {
        let new_folders = folder.ancestors().take_while(|folder| !folder.exists()).map(PathBuf::from).collect();
        DirBuilder::new().recursive(true).mode(ONLY_THE_OWNER).create(folder)?;
        keep_private(folder)?;
        let path = folder.join(format!("{}{}", std::process::id(), name_ending()));
        // One of this name is of a process that had our number before a restart.
        let _ = fs::remove_file(&path);
        let listener = with_address(&path, |address| UnixListener::bind(address))?;
        let socket = Self { listener, path, new_folders };
        fs::set_permissions(&socket.path, Permissions::from_mode(ONLY_THE_OWNER))?;
        socket.listener.set_nonblocking(true)?;
        Ok(socket)
    }

    /// Whether it can still be found. Somebody may have cleaned its folder.
    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    /// A connection that is waiting, if there is one.
    pub fn accept(&self) -> Option<Duplex> {
        let (stream, _) = self.listener.accept().ok()?;
        stream.set_nonblocking(false).ok()?;
        if is_own_user(&stream) { duplex_of(stream).ok() } else { None }
    }
}

impl Drop for PrivateSocket {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        let _ = self.new_folders.iter().try_for_each(fs::remove_dir);
    }
}

/// A connection to each of the user's sockets on this machine. One that nobody listens on any more is removed.
pub fn connect_to_private_sockets() -> Vec<Duplex> {
    let folders = socket_folders().filter(|folder| keep_private(folder).is_ok());
    let entries = folders.filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
    let ending = name_ending();
    let mut connections = Vec::new();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(&ending)) {
        match with_address(&entry.path(), |address| UnixStream::connect(address)) {
            Ok(stream) if is_own_user(&stream) => connections.extend(duplex_of(stream)),
            Err(cause) if cause.kind() == ErrorKind::ConnectionRefused => {
                let _ = fs::remove_file(entry.path());
            }
            _ => {}
        }
    }
    connections
}
