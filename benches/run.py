"""Every figure of docs/performance.md. Needs Linux, numpy and pip, and fetches Orange's irfft.py.

Usage: python3 benches/run.py [transform] [each] [keys] [live] [seek] [memory]
"""

import importlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from terminal import Console, peak_megabytes

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = str(ROOT / "target/release/centerburst")
FLAGS = ["--step", "632.991nm", "--apodization", "blackman-harris-3"]
CORES = sorted(os.sched_getaffinity(0))
Scan = NDArray[np.float64]


def scan(points: int, seed: int = 1) -> Scan:
    """The scan of transform.rs."""
    x = np.arange(points) - points / 2 - 0.37
    burst = np.exp(-((x / 6) ** 2)) * np.cos(0.9 * x + 0.3)
    line = 0.01 * np.exp(-np.abs(x) / 900) * np.cos(1.1 * x)
    return np.asarray(0.5 + burst + line + 1e-4 * np.random.default_rng(seed).random(points))


def orange(folder: Path) -> Callable[[Scan], object]:
    """Orange Spectroscopy's transform, set up to do what ours does."""
    if not (folder / "irfft.py").exists():
        fetch = ["download", "-q", "--no-deps", "-d", str(folder), "orange-spectroscopy==0.9.3"]
        subprocess.run([sys.executable, "-m", "pip", *fetch], check=True)
        wheel = zipfile.ZipFile(next(folder.glob("*.whl")))
        (folder / "irfft.py").write_bytes(wheel.read("orangecontrib/spectroscopy/irfft.py"))
        sys.path.append(str(folder))
    irfft = importlib.import_module("irfft")
    window = irfft.ApodFunc.BLACKMAN_HARRIS_3
    transform: Callable[[Scan], object] = irfft.IRFFT(dx=1 / 15798, apod_func=window, zff=2, phase_res=32)
    return transform


def milliseconds(task: Callable[[], object], rounds: int) -> float:
    """The median time of a task."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        task()
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    os.sched_setaffinity(0, CORES[:count])
    yield
    os.sched_setaffinity(0, CORES)


def transform(folder: Path) -> None:
    with on_cores(1):
        lines = subprocess.check_output(["cargo", "bench", "-q", "--bench", "transform"], cwd=ROOT, text=True)
        times_by_size: dict[int, dict[str, float]] = {}
        for line in lines.splitlines():
            name, size, ms = line.split()
            times_by_size.setdefault(int(size), {})[name] = float(ms)
        for points, ours in sorted(times_by_size.items()):
            rounds = 7 + 2_000_000 // points
            theirs = milliseconds(partial(orange(folder), scan(points)), rounds)
            fft = ours["fft"]
            mertz = ours["mertz"]
            methods = [f"{name} {ours[name] / mertz:.1f}x" for name in ("forman", "fan-xu", "legendre")]
            print(f"{points} points: {mertz:.3f} ms; Orange {theirs:.2f} ({theirs / mertz:.1f}x);", end=" ")
            print(f"bare FFT {fft:.3f} ({mertz / fft:.2f}x);", *methods)


def each(folder: Path) -> None:
    scans = np.array([scan(131_072, seed) for seed in range(96)])
    command = [PROGRAM, "process", "scans.npy", "--each", *FLAGS, "-o", "out.npy"]

    def run() -> float:
        (folder / "out.npy").unlink(missing_ok=True)
        return milliseconds(partial(subprocess.run, command, cwd=folder, check=True), 1)

    np.save(folder / "scans.npy", scans)
    with on_cores(1):
        their_transform = orange(folder)
        theirs = milliseconds(lambda: [their_transform(row) for row in scans], 3)
        one = statistics.median(run() for _ in range(7))
    with on_cores(2):
        two = statistics.median(run() for _ in range(7))
    print(f"--each: {one:.0f} ms; Orange {theirs:.0f} ({theirs / one:.1f}x); two cores {two:.0f} ({one / two:.2f}x)")


def keys(folder: Path) -> None:
    for points, quiet in ((131_072, 0.25), (1_048_576, 0.8)):
        np.save(folder / "one.npy", scan(points))
        console = Console([PROGRAM, "one.npy", *FLAGS], folder)
        first = console.until("Settings")
        spectrum = console.until("beam")
        console.press("", quiet)
        for name, presses in (
            ("window", "aaaaaa"),
            ("phase", "pppPPP"),
            ("slit", "d]]dd"),
            ("self-deconvolution", "ssss"),
            ("unit", "uuuu"),
        ):
            responses = [console.press(key, quiet) for key in presses]
            answer = max(response.first_byte_ms for response in responses)
            done = max(response.last_byte_ms for response in responses)
            print(f"{points} points, {name}: answered in {answer:.0f} ms and finished in {done:.0f} at worst")
        print(f"{points} points: first frame {first:.0f} ms, spectrum {spectrum:.0f}; still: {console.cost(3)}")
        console.close()


@contextmanager
def simulator(*flags: str) -> Iterator[str]:
    command = [PROGRAM, "simulate", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        assert process.stdout
        yield process.stdout.readline().strip()
        process.terminate()


def live(folder: Path) -> None:
    noise = ["--range", "6500:7800"]
    for name, flags in (
        ("spectrum", []),
        ("pure noise", noise),
        ("pure noise, frame-rate 0.2", [*noise, "--frame-rate", "0.2"]),
    ):
        with simulator("--rate", "10", "--points", "16384") as port:
            console = Console([PROGRAM, port, *flags], folder)
            first = console.until("Settings")
            console.cost(1)
            os.write(console.master, b"m" if flags else b"")
            print(f"live, {name}: first frame {first:.0f} ms; {console.cost(10)}")
            console.close()


def seek(folder: Path) -> None:
    with simulator("--rate", "2000", "--points", "16384") as port:
        command = [PROGRAM, "record", port, "-o", "big.mcap", "--scans", "32000"]
        subprocess.run(command, cwd=folder, check=True, stderr=subprocess.DEVNULL)
    console = Console([PROGRAM, "big.mcap"], folder)
    first = console.until("beam")
    os.write(console.master, b" \x1b[F")
    at_end = console.until("seek;")
    gigabytes = (folder / "big.mcap").stat().st_size / 1e9
    print(f"{gigabytes:.2f} GB: first spectrum {first:.0f} ms, its end {at_end:.0f} ms, {console.megabytes()} MB")
    console.close()


def megabytes_to_run(command: list[str], folder: Path) -> int:
    """Read while the command runs, since the figure that it leaves behind includes this script's own memory."""
    megabytes = 0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            megabytes = max(megabytes, peak_megabytes(process.pid))
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return megabytes


def memory(folder: Path) -> None:
    for points, counts in ((16_384, (256, 4096)), (2_097_152, (1, 16, 40))):
        for count in counts:
            np.save(folder / "scans.npy", [scan(points, seed).astype(np.float32) for seed in range(count)])
            command = [PROGRAM, "process", "scans.npy", *FLAGS, "--format", "npy"]
            print(f"{count} scans of {points} points: {megabytes_to_run(command, folder)} MB")


def main() -> None:
    for build in (["build", "--release"], ["bench", "--no-run", "--bench", "transform"]):
        subprocess.run(["cargo", *build, "-q"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        for part in (transform, each, keys, live, seek, memory):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(folder))


if __name__ == "__main__":
    main()
