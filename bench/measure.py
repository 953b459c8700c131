"""Running a command for its time, peak memory and output, and keeping generated files."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
# Short runs are repeated, and the quickest counts.
REPEATS, REPEAT_BELOW_SECONDS = 3, 5.0


@dataclass
class Measured:
    seconds: float
    peak_bytes: int
    output: Path

    def text(self) -> str:
        return self.output.read_text()


def run(*command: object, codes: Iterable[int] = (0,), stdin: Path | None = None) -> Measured:
    """Standard output goes to a file, which the next run of the same program and subcommand overwrites."""
    output, runs = WORK / f"{'-'.join(Path(str(word)).name for word in command[:2])}.out", list[Measured]()
    while len(runs) < REPEATS and all(each.seconds < REPEAT_BELOW_SECONDS for each in runs):
        with output.open("wb") as out, tempfile.TemporaryFile() as errors, open(stdin or os.devnull) as source:
            start = time.perf_counter()
            process = subprocess.Popen([str(word) for word in command], stdin=source, stdout=out, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            runs.append(Measured(time.perf_counter() - start, usage.ru_maxrss * 1024, output))
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode not in codes:
                errors.seek(0)
                sys.exit(f"{command} ended with {process.returncode}: {errors.read().decode()}")
    return min(runs, key=lambda each: each.seconds)


def generated(name: str, lines: Callable[[], Iterable[str]]) -> Path:
    """The file of this name, made once for each version of the generators."""
    sources = b"".join(Path(__file__).with_name(name).read_bytes() for name in ("inputs.py", "zoo.py"))
    version = hashlib.sha256(sources).hexdigest()[:8]
    path = WORK / version / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        # In a child, since what this process holds would count towards the memory of every later run.
        if (child := os.fork()) == 0:
            with draft.open("w") as out:
                out.writelines(f"{line}\n" for line in lines())
            os._exit(0)
        if os.waitpid(child, 0)[1] != 0:
            sys.exit(f"{name} could not be made")
        draft.rename(path)
    return path


def agree(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ on {what}: unitrop says {ours}, the peer says {theirs}")
