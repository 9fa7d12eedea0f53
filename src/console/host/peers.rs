//! The host's connections: to the command that started it, and to those that come by its socket.

use std::collections::BTreeMap;
use std::io;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use crate::console::link::{Channel, Reply, Request};
use crate::console::stall::wait_unless_stalled;
use crate::platform::PrivateSocket;

/// How often it looks whether its socket is still there, or tries again to make one.
const SOCKET_CHECK_EVERY: Duration = Duration::from_secs(2);
/// How long the last replies may take to go out.
const LAST_REPLY_TIMEOUT: Duration = Duration::from_secs(2);

/// A later connection has a higher one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PeerId(u64);

pub struct Incoming {
    pub from: PeerId,
    /// None when the peer has gone.
    pub request: Option<Request>,
}

/// Each has a thread for either direction.
struct Peer {
    replies: Sender<Reply>,
    writing: JoinHandle<()>,
}

pub struct Peers {
    peers: BTreeMap<PeerId, Peer>,
    last_id: u64,
    inbox_sender: Sender<Incoming>,
    pub inbox: Receiver<Incoming>,
    /// None until it is first asked to listen.
    socket: Option<io::Result<PrivateSocket>>,
    socket_checked_at: Instant,
}

impl Peers {
    pub fn new() -> Self {
        let (inbox_sender, inbox) = unbounded();
        Self {
            peers: BTreeMap::new(),
            last_id: 0,
            inbox_sender,
            inbox,
            socket: None,
            socket_checked_at: Instant::now(),
        }
    }

    pub fn add(&mut self, Channel { mut reader, mut writer }: Channel) -> PeerId {
        self.last_id += 1;
        let from = PeerId(self.last_id);
        let inbox = self.inbox_sender.clone();
        std::thread::spawn(move || {
            while let Some(request) = reader.receive() {
                let _ = inbox.send(Incoming { from, request: Some(request) });
            }
            let _ = inbox.send(Incoming { from, request: None });
        });
        let (replies, to_write) = unbounded();
        let writing = std::thread::spawn(move || to_write.iter().for_each(|reply| writer.send(&reply)));
        self.peers.insert(from, Peer { replies, writing });
        from
    }

    pub fn remove(&mut self, id: PeerId) {
        self.peers.remove(&id);
    }

    pub fn send(&self, to: PeerId, reply: Reply) {
        if let Some(peer) = self.peers.get(&to) {
            let _ = peer.replies.send(reply);
        }
    }

    /// Keeps a socket open, and takes the connections that wait on it.
    pub fn listen(&mut self) {
        if self.socket.is_none() || self.socket_checked_at.elapsed() >= SOCKET_CHECK_EVERY {
            self.socket_checked_at = Instant::now();
            if !matches!(&self.socket, Some(Ok(socket)) if socket.exists()) {
                // The old one removes its name as it goes, so it goes first.
                self.socket = None;
                self.socket = Some(PrivateSocket::open());
            }
        }
        while let Some(Ok(socket)) = &self.socket
            && let Some(connection) = socket.accept()
        {
            self.add(Channel::over(connection));
        }
    }

    pub fn has_listened(&self) -> bool {
        self.socket.is_some()
    }

    /// Why nobody can attach, if that is so.
    pub fn socket_failure(&self) -> Option<&io::Error> {
        self.socket.as_ref()?.as_ref().err()
    }

    /// Removes the socket, and gives every peer a last reply.
    pub fn close(self, last_reply: impl Fn() -> Reply) {
        drop(self.socket);
        let mut writers = Vec::new();
        for Peer { replies, writing } in self.peers.into_values() {
            let _ = replies.send(last_reply());
            writers.push(writing);
        }
        wait_unless_stalled(&writers, LAST_REPLY_TIMEOUT);
    }
}
