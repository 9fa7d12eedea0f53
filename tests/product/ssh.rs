//! A real SSH link on the loopback interface, whose client is killed or frozen.

use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};

use crate::recorded::{assert_ended, until_it_gains, until_listed_as};
use crate::sandbox::Sandbox;
use crate::support::{PROGRAM, Process, eventually, signal};
use crate::terminal::{Terminal, TerminalType};

/// An sshd that lets in one key, which is made for it.
struct Server<'a> {
    sandbox: &'a Sandbox,
    port: u16,
    _process: Process,
}

impl<'a> Server<'a> {
    fn start(sandbox: &'a Sandbox) -> Self {
        for key in ["host_key", "user_key"] {
            let made = Command::new("ssh-keygen")
                .args(["-q", "-t", "ed25519", "-N", "", "-f"])
                .arg(sandbox.path(key))
                .status();
            assert!(made.unwrap().success());
        }
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let folder = sandbox.folder().display();
        sandbox.write("known_hosts", format!("[127.0.0.1]:{port} {}", sandbox.read("host_key.pub")));
        sandbox.write(
            "sshd_config",
            format!(
                "ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host_key\nAuthorizedKeysFile {folder}/user_key.pub\n\
                 PidFile none\nStrictModes no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\n"
            ),
        );
        let mut sshd = Command::new("/usr/sbin/sshd");
        let process =
            Process::start(sshd.args(["-D", "-e", "-f"]).arg(sandbox.path("sshd_config")).stderr(Stdio::null()));
        eventually(
            || TcpStream::connect(("127.0.0.1", port)).is_ok(),
            || "sshd never listened; it needs /run/sshd".into(),
        );
        Self { sandbox, port, _process: process }
    }

    /// Logs in to a shell, and types `centerburst` and `line` there.
    fn type_in_new_login(&self, line: &str) -> Terminal {
        let folder = self.sandbox.folder().display();
        let options = "-F none -i user_key -o UserKnownHostsFile=known_hosts -o BatchMode=yes -t";
        let mut arguments: Vec<String> =
            format!("{options} -p {} 127.0.0.1", self.port).split(' ').map(String::from).collect();
        arguments.push(format!("cd {folder} && HOME={folder} TMPDIR={folder} PS1=ready: exec bash --norc"));
        let mut terminal = Terminal::start_program(&TerminalType::default(), self.sandbox, "/usr/bin/ssh", &arguments);
        terminal.shows("ready:").keys(&format!("{PROGRAM} {line}\r"));
        terminal
    }
}

#[test]
#[ignore = "needs OpenSSH's server and client"]
fn a_console_outlives_a_killed_client_and_is_taken_from_a_frozen_one() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let simulator = sandbox.simulate("--rate 20");
    let mut first = server.type_in_new_login(&format!("{} -o a.mcap", simulator.port));
    first.shows("● live").keys("b").shows("background of 16 scans taken").keys("N60\rnfilm\r").shows("film  scan");
    signal(first.pid(), "KILL");
    until_listed_as(&sandbox, "terminal lost");

    let mut second = server.type_in_new_login("attach");
    second.shows("film  scan 60/60").shows("background: 16 scans").keys("m").shows("monitor");
    signal(second.pid(), "STOP");
    until_it_gains(&sandbox, "a.mcap", 20);

    let mut third = server.type_in_new_login(&simulator.port);
    third.shows("attached").keys("L").shows("the run goes on").keys("exit\r");
    assert_eq!(third.status(), 0);
    signal(second.pid(), "KILL");
    until_it_gains(&sandbox, "a.mcap", 20);
    sandbox.ok("attach --stop");
    assert_ended(&sandbox, "a.mcap", "attach --stop");
    assert_eq!(sandbox.info("a.mcap")["faults"], serde_json::json!([]));
}

#[test]
#[ignore = "needs OpenSSH's server and client"]
fn record_outlives_a_killed_client() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let mut first = server.type_in_new_login("record simulator -o a.mcap");
    first.shows("scan 2");
    signal(first.pid(), "KILL");
    until_it_gains(&sandbox, "a.mcap", 8);
    server.type_in_new_login("attach").shows("attached to record").shows("Single beam");
    server.type_in_new_login("attach --stop").shows("complete scans");
    assert_ended(&sandbox, "a.mcap", "attach --stop");
}
