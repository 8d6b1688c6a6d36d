"""Timing whole processes."""

import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    code: int
    output: str


def timed(command: Sequence[str | Path], folder: str | None = None) -> Timed:
    """The processor time and the peak memory of one run, with one thread of computation."""
    with tempfile.TemporaryFile("w+") as out:
        alone = os.environ | {"RAYON_NUM_THREADS": "1"}
        child = subprocess.Popen(command, stdout=out, stderr=subprocess.STDOUT, cwd=folder, env=alone)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        return Timed(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, child.returncode, out.read())


def best(command: Sequence[str | Path], folder: str | None = None, runs: int = 3) -> Timed:
    fastest = min(timed(command, folder) for _ in range(runs))
    if fastest.code:
        raise SystemExit(f"{command} failed: {fastest.output}")
    return fastest
