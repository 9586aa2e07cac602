"""Times commands with hyperfine, and takes their peak memory with GNU time."""

import json
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

RELEASE_BUILD = Path(__file__).resolve().parents[2] / "target/release/condlint"


@dataclass(frozen=True)
class Cost:
    """Times are in seconds: the median of `wall`, and the mean of `cpu` over all threads."""

    wall: float
    cpu: float
    mebibytes: float
    status: int


def measure(command: Sequence[str], folder: Path, runs: int) -> Cost:
    """Runs a command once for its memory, which also warms the caches, and then for its time."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report")
        first = subprocess.run(
            ["/usr/bin/time", "--format=%M", f"--output={report}", *command],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            check=False,
        )
        kibibytes = int(report.read_text().split()[-1])
        flags = ["--shell=none", "--ignore-failure", f"--runs={runs}", f"--export-json={report}"]
        subprocess.run(
            ["hyperfine", *flags, shlex.join(command)], cwd=folder, capture_output=True, check=True
        )
        result = json.loads(report.read_text())["results"][0]
    cpu = result["user"] + result["system"]
    return Cost(result["median"], cpu, kibibytes / 1024, first.returncode)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f} ms"
