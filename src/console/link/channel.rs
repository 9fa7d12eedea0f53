//! Messages over a connection, each a line of JSON.

use std::io::{self, BufRead, BufReader, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::platform::Duplex;

/// Several times the frame of the largest screen.
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

pub struct Channel {
    pub reader: MessageReader,
    pub writer: MessageWriter,
}

pub struct MessageReader {
    bytes: BufReader<Box<dyn Read + Send>>,
}

pub struct MessageWriter {
    bytes: Box<dyn Write + Send>,
}

impl Channel {
    pub fn over(Duplex { reader, writer }: Duplex) -> Self {
        Self { reader: MessageReader { bytes: BufReader::new(reader) }, writer: MessageWriter { bytes: writer } }
    }
}

impl MessageReader {
    /// Waits for the next. There is none once the other end has gone, or has sent something that is not a message.
    pub fn receive<Message: DeserializeOwned>(&mut self) -> Option<Message> {
        let mut line = Vec::new();
        (&mut self.bytes).take(MAX_MESSAGE_BYTES).read_until(b'\n', &mut line).ok()?;
        serde_json::from_slice(&line).ok()
    }
}

impl MessageWriter {
    /// If the other end has gone, the reader finds that out.
    pub fn send(&mut self, message: &impl Serialize) {
        let _ = self.try_send(message);
    }

    fn try_send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let mut line = serde_json::to_vec(message)?;
        line.push(b'\n');
        self.bytes.write_all(&line)?;
        self.bytes.flush()
    }
}
