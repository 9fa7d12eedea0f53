//! The program on a pseudo-terminal, seen through a terminal emulator.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::{Desk, PROGRAM, arguments, eventually};

#[derive(Default)]
struct Link {
    bytes: AtomicUsize,
    stalled: AtomicBool,
    closed: AtomicBool,
}

pub struct Terminal {
    master: Option<(Box<dyn MasterPty + Send>, Box<dyn Write + Send>)>,
    child: Box<dyn Child + Send + Sync>,
    parser: Arc<Mutex<vt100::Parser>>,
    link: Arc<Link>,
}

impl Terminal {
    pub fn start(desk: &Desk, line: &str) -> Self {
        Self::with(desk, line, (120, 36), &[])
    }

    pub fn with(desk: &Desk, line: &str, (cols, rows): (u16, u16), variables: &[(&str, &str)]) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(PROGRAM);
        command.env_clear();
        command.args(arguments(line));
        command.cwd(desk.folder());
        ["HOME", "TMPDIR"].iter().for_each(|name| command.env(name, desk.folder()));
        [("TERM", "xterm-256color")].iter().chain(variables).for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (parser, link) = (
            Arc::new(Mutex::new(vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0))),
            Arc::new(Link::default()),
        );
        let (mut reader, screen, state) =
            (pair.master.try_clone_reader().unwrap(), Arc::clone(&parser), Arc::clone(&link));
        std::thread::spawn(move || {
            let mut buffer = [0; 65536];
            while !state.closed.load(Ordering::Relaxed) {
                if state.stalled.load(Ordering::Relaxed) {
                    std::thread::sleep(Duration::from_millis(10));
                    continue;
                }
                let Ok(count @ 1..) = reader.read(&mut buffer) else { return };
                state.bytes.fetch_add(count, Ordering::Relaxed);
                screen.lock().unwrap().process(&buffer[..count]);
            }
        });
        let writer = pair.master.take_writer().unwrap();
        Self { master: Some((pair.master, writer)), child, parser, link }
    }

    pub fn screen(&self) -> vt100::Screen {
        self.parser.lock().unwrap().screen().clone()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    /// The dots in the lower half of the screen, where the spectrum is.
    pub fn spectrum(&self) -> String {
        self.text().lines().skip(16).flat_map(str::chars).filter(|c| ('\u{2801}'..='\u{28ff}').contains(c)).collect()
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
        self.master.as_mut().unwrap().1.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Stops reading, as a stalled link does.
    pub fn stall(&mut self) {
        self.link.stalled.store(true, Ordering::Relaxed);
    }

    /// Closes the terminal. The reader lets go of it when the next bytes come.
    pub fn hang_up(&mut self) {
        self.link.closed.store(true, Ordering::Relaxed);
        self.master = None;
    }

    pub fn bytes(&self) -> usize {
        self.link.bytes.load(Ordering::Relaxed)
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Waits for the program to end, and gives its status.
    #[track_caller]
    pub fn status(&mut self) -> u32 {
        let parser = Arc::clone(&self.parser);
        eventually(
            || self.child.try_wait().unwrap().is_some(),
            || format!("it never ended:\n{}", parser.lock().unwrap().screen().contents()),
        );
        self.child.wait().unwrap().exit_code()
    }

    /// Checks that the program ends with status 0 and leaves the terminal as it found it.
    #[track_caller]
    pub fn ends_cleanly(&mut self) {
        assert_eq!(self.status(), 0, "{}", self.text());
        self.until(|terminal| !terminal.screen().alternate_screen() && !terminal.screen().hide_cursor());
        let modes = format!("{:?}", self.master.as_ref().unwrap().0.get_termios().unwrap().local_flags);
        assert!(modes.contains("ICANON") && modes.contains("ISIG"), "{modes}");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.link.closed.store(true, Ordering::Relaxed);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
