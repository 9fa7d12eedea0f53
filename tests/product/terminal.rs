//! The program on a pseudo-terminal, seen through a terminal emulator.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::sandbox::Sandbox;
use crate::support::{PROGRAM, arguments, eventually};

/// The terminal that the program is started in.
pub struct TerminalType {
    pub columns: u16,
    pub rows: u16,
    /// The value of TERM.
    pub name: &'static str,
    /// More of the environment, as names and values.
    pub variables: &'static [(&'static str, &'static str)],
}

pub const OVER_SSH: &[(&str, &str)] = &[("SSH_CONNECTION", "127.0.0.1 50000 127.0.0.1 22")];

impl Default for TerminalType {
    fn default() -> Self {
        Self { columns: 120, rows: 36, name: "xterm-256color", variables: &[] }
    }
}

/// What the test shares with the thread that reads the program's output.
struct Emulator {
    parser: Mutex<vt100::Parser>,
    bytes_read: AtomicUsize,
    is_stalled: AtomicBool,
    is_closed: AtomicBool,
}

impl Emulator {
    fn new(terminal_type: &TerminalType) -> Self {
        let rows = terminal_type.rows.try_into().unwrap();
        let columns = terminal_type.columns.try_into().unwrap();
        Self {
            parser: Mutex::new(vt100::Parser::new(rows, columns, 0)),
            bytes_read: AtomicUsize::new(0),
            is_stalled: AtomicBool::new(false),
            is_closed: AtomicBool::new(false),
        }
    }

    fn read_until_closed(&self, mut output: impl Read) {
        let mut buffer = [0; 65536];
        while !self.is_closed.load(Ordering::Relaxed) {
            if self.is_stalled.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(10));
                continue;
            }
            let Ok(count @ 1..) = output.read(&mut buffer) else { return };
            self.bytes_read.fetch_add(count, Ordering::Relaxed);
            self.parser.lock().unwrap().process(&buffer[..count]);
        }
    }

    fn screen(&self) -> vt100::Screen {
        self.parser.lock().unwrap().screen().clone()
    }
}

/// The test's end of the pseudo-terminal.
struct Connection {
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
}

pub struct Terminal {
    /// `None` after hanging up.
    connection: Option<Connection>,
    child: Box<dyn Child + Send + Sync>,
    emulator: Arc<Emulator>,
}

impl Terminal {
    pub fn start(sandbox: &Sandbox, line: &str) -> Self {
        Self::start_in(&TerminalType::default(), sandbox, line)
    }

    /// As in an SSH login.
    pub fn start_remote(sandbox: &Sandbox, line: &str) -> Self {
        Self::start_in(&TerminalType { variables: OVER_SSH, ..TerminalType::default() }, sandbox, line)
    }

    pub fn start_in(terminal_type: &TerminalType, sandbox: &Sandbox, line: &str) -> Self {
        Self::start_program(terminal_type, sandbox, PROGRAM, &arguments(line))
    }

    pub fn start_program(terminal_type: &TerminalType, sandbox: &Sandbox, program: &str, arguments: &[String]) -> Self {
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(sandbox.folder());
        command.env_clear();
        command.env("HOME", sandbox.folder());
        command.env("TMPDIR", sandbox.folder());
        command.env("TERM", terminal_type.name);
        for (name, value) in terminal_type.variables {
            command.env(name, value);
        }

        let size = PtySize { rows: terminal_type.rows, cols: terminal_type.columns, ..PtySize::default() };
        let pair = native_pty_system().openpty(size).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();

        let emulator = Arc::new(Emulator::new(terminal_type));
        let reading_emulator = Arc::clone(&emulator);
        let output = pair.master.try_clone_reader().unwrap();
        std::thread::spawn(move || reading_emulator.read_until_closed(output));

        let keyboard = pair.master.take_writer().unwrap();
        Self { connection: Some(Connection { master: pair.master, keyboard }), child, emulator }
    }

    pub fn screen(&self) -> vt100::Screen {
        self.emulator.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    /// The dots in the lower half of the screen, where the spectrum is.
    pub fn spectrum(&self) -> String {
        let is_braille = |character: &char| ('\u{2801}'..='\u{28ff}').contains(character);
        let text = self.text();
        let lower_half = text.lines().skip(16);
        lower_half.flat_map(str::chars).filter(is_braille).collect()
    }

    #[track_caller]
    pub fn until(&mut self, test: impl Fn(&Self) -> bool) -> &mut Self {
        eventually(|| test(self), || format!("the screen never came to that:\n{}", self.text()));
        self
    }

    #[track_caller]
    pub fn shows(&mut self, words: &str) -> &mut Self {
        self.until(|terminal| terminal.text().contains(words))
    }

    pub fn keys(&mut self, keys: &str) -> &mut Self {
        self.connection.as_mut().unwrap().keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Stops reading, as a stalled link does.
    pub fn stall(&mut self) {
        self.emulator.is_stalled.store(true, Ordering::Relaxed);
    }

    /// Reads again after a stall.
    pub fn resume(&mut self) -> &mut Self {
        self.emulator.is_stalled.store(false, Ordering::Relaxed);
        self
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.emulator
            .parser
            .lock()
            .unwrap()
            .screen_mut()
            .set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        let size = PtySize { rows, cols: columns, ..PtySize::default() };
        self.connection.as_ref().unwrap().master.resize(size).unwrap();
        self
    }

    /// Closes the terminal. The reader lets go of it when the next bytes come.
    pub fn hang_up(&mut self) {
        self.emulator.is_closed.store(true, Ordering::Relaxed);
        self.connection = None;
    }

    pub fn bytes_received(&self) -> usize {
        self.emulator.bytes_read.load(Ordering::Relaxed)
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Waits for the program to end, and gives its status.
    #[track_caller]
    pub fn status(&mut self) -> u32 {
        let has_ended = || self.child.try_wait().unwrap().is_some();
        eventually(has_ended, || format!("it never ended:\n{}", self.emulator.screen().contents()));
        self.child.wait().unwrap().exit_code()
    }

    /// Checks that the program ends with status 0 and leaves the terminal as it found it.
    #[track_caller]
    pub fn ends_cleanly(&mut self) {
        self.ends_with(0);
    }

    /// The same, with another status.
    #[track_caller]
    pub fn ends_with(&mut self, status: u32) {
        assert_eq!(self.status(), status, "{}", self.text());
        let is_given_back =
            |screen: vt100::Screen| !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste();
        self.until(|terminal| is_given_back(terminal.screen()));
        let termios = self.connection.as_ref().unwrap().master.get_termios().unwrap();
        let modes = format!("{:?}", termios.local_flags);
        assert!(modes.contains("ICANON") && modes.contains("ISIG"), "{modes}");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.emulator.is_closed.store(true, Ordering::Relaxed);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
