"""Running a command for its time, peak memory and output, and keeping generated files."""

from __future__ import annotations

import hashlib
import inspect
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
# Short runs are repeated, ours and the peers' alike, and the quickest counts. A first run often waits for fresh memory.
REPEATS, REPEAT_BELOW_SECONDS = 3, 4
# Every random input is drawn with each of these.
SEEDS = range(2, 7)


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
    # A child of this process would count its parent's memory as its own, so GNU time starts the command.
    peak = WORK / "peak.out"
    words = [str(word) for word in ("time", "--quiet", "--format=%M", f"--output={peak}", *command)]
    while len(runs) < REPEATS and all(each.seconds < REPEAT_BELOW_SECONDS for each in runs):
        with output.open("wb") as out, open(stdin or os.devnull) as source:
            start = time.perf_counter()
            process = subprocess.run(words, stdin=source, stdout=out, stderr=subprocess.PIPE, check=False)
            elapsed = time.perf_counter() - start
        if process.returncode not in codes:
            sys.exit(f"{command} ended with {process.returncode}: {process.stderr.decode()}")
        runs.append(Measured(elapsed, int(peak.read_text()) * 1024, output))
    return min(runs, key=lambda each: each.seconds)


def generated(name: str, lines: Callable[[], Iterable[str]]) -> Path:
    """The file of this name, made once for each version of the generators."""
    generators = ("inputs.py", "zoo.py", "problems.py", "shapes.py")
    sources = b"".join(Path(__file__).with_name(name).read_bytes() for name in generators)
    version = hashlib.sha256(sources).hexdigest()[:8]
    path = WORK / version / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        with draft.open("w") as out:
            out.writelines(f"{line}\n" for line in lines())
        draft.rename(path)
    return path


def draws(family: Callable[..., Iterable[str]], *sizes: object, suffix: str = "") -> list[Path]:
    """A file for each seed, or the only one if the family takes none."""
    is_random = "seed" in inspect.signature(family).parameters
    calls = [(*sizes, seed) for seed in SEEDS] if is_random else [sizes]
    return [generated("-".join(map(str, (family.__name__, *call))) + suffix, partial(family, *call)) for call in calls]


def agree(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ on {what}: unitrop says {ours}, the peer says {theirs}")
