"""The console's speed and cost, measured on the real binary in a pseudo-terminal (Linux)."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import termios
import time
from dataclasses import dataclass
from pathlib import Path


def peak_megabytes(pid: int) -> int:
    """The most memory that a process has held so far, or 0 once it has ended."""
    status = Path(f"/proc/{pid}/status").read_text()
    fields = status.partition("VmHWM:")[2].split()
    return int(fields[0]) // 1000 if fields else 0


@dataclass
class Response:
    """How long the console took over a key."""

    first_byte_ms: float
    last_byte_ms: float


class Console:
    """The program in a terminal of 120 by 36."""

    def __init__(self, command: list[str], home: Path) -> None:
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 36, 120, 0, 0))
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            ["/usr/bin/setsid", "--ctty", *command],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=home,
            env={"HOME": str(home), "TERM": "xterm"},
        )
        os.close(slave)
        self.seen = b""

    def read(self, patience: float) -> bytes:
        ready, _, _ = select.select([self.master], [], [], patience)
        return os.read(self.master, 1 << 16) if ready else b""

    def until(self, words: str) -> float:
        """Milliseconds from the start until `words` have been sent."""
        while words.encode() not in self.seen:
            more = self.read(60)
            if not more:
                raise TimeoutError(f"the console never showed {words!r}")
            self.seen += more
        return 1e3 * (time.perf_counter() - self.started)

    def press(self, key: str, quiet: float) -> Response:
        """Presses a key, and reads until nothing has come for `quiet` seconds."""
        start = time.perf_counter()
        times = []
        os.write(self.master, key.encode())
        while self.read(quiet):
            times.append(1e3 * (time.perf_counter() - start))
        return Response(times[0], times[-1]) if times else Response(0.0, 0.0)

    def processes(self) -> list[int]:
        """The one that has the terminal, and its child, which holds the console."""
        own = self.process.pid
        found = subprocess.run(["pgrep", "--parent", str(own)], capture_output=True, check=True)
        return [own, *map(int, found.stdout.split())]

    def cpu_seconds(self) -> float:
        tasks = [task for pid in self.processes() for task in Path(f"/proc/{pid}/task").iterdir()]
        statistics = [(task / "schedstat").read_text().split() for task in tasks]
        return sum(int(nanoseconds) for nanoseconds, *_ in statistics) / 1e9

    def cost(self, seconds: float) -> str:
        """The share of a core, and the bytes sent, over so long."""
        start = time.perf_counter()
        before = self.cpu_seconds()
        sent = 0
        while time.perf_counter() < start + seconds:
            sent += len(self.read(0.05))
        share = 100 * (self.cpu_seconds() - before) / seconds
        return f"{share:.2f}% of a core, {sent / seconds / 1e3:.1f} kB/s"

    def megabytes(self) -> int:
        return sum(map(peak_megabytes, self.processes()))

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()
        os.close(self.master)
