"""The time, CPU time and peak memory of one process."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    peak_mib: float
    #: None if the process was ended for taking too long. Its memory and CPU time are then lost.
    status: int | None
    output: str
    errors: str


def release_binary(name: str) -> Path:
    """Builds `mgtp` or `mgtp-lsp` as users get it, unless MGTP_BIN names a folder that has it."""
    if folder := os.environ.get("MGTP_BIN"):
        return Path(folder).resolve() / name
    subprocess.run(["cargo", "build", "--quiet", "--release", "--bin", name], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / name


def measure(command: Sequence[str | Path], timeout: float = 600.0) -> Measurement:
    """Runs `command` to its end, or for `timeout` seconds, with its output going to a file."""
    with tempfile.TemporaryDirectory() as scratch:
        peak, output, errors = (Path(scratch, name) for name in ("peak", "output", "errors"))
        # A child's peak starts at its parent's, so GNU time, which is small, stands between.
        timed = ["time", "--quiet", "--format=%M", f"--output={peak}", *map(str, command)]
        with output.open("wb") as out, errors.open("wb") as err:
            started = time.perf_counter()
            process = subprocess.Popen(
                timed, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True
            )
        status, cpu_seconds = _wait(process, timeout)
        return Measurement(
            seconds=time.perf_counter() - started,
            cpu_seconds=cpu_seconds,
            peak_mib=int(peak.read_text() or 0) / 1024,
            status=status,
            output=output.read_text(errors="replace"),
            errors=errors.read_text(errors="replace"),
        )


def _wait(process: subprocess.Popen[bytes], timeout: float) -> tuple[int | None, float]:
    def end() -> None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    timer = threading.Timer(timeout, end)
    timer.start()
    try:
        _, status, usage = os.wait4(process.pid, 0)
    except KeyboardInterrupt:
        end()
        raise
    finally:
        timer.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    has_ended = process.returncode >= 0
    return process.returncode if has_ended else None, usage.ru_utime + usage.ru_stime
