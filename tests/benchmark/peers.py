#!/usr/bin/env python3
"""Runs condlint and its peers in turn on a folder of real scripts, and prints a Markdown table.

The folder has the subfolders cmake, make and tcl, or some of them. Nothing in it is written.
It needs hyperfine and GNU time, and on the path the peers: gersemi, cmakefmt, mbake and tclint.
"""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path

from measure import RELEASE_BUILD, measure, milliseconds, print_heading, print_row

THREADS = "2"

# The scripts that a row is about, its command as shown, and the command.
Row = tuple[str, str, list[str]]


def rows(condlint: str, folder: Path) -> Iterator[Row]:
    def ours(work: str, arguments: str, path: str) -> Row:
        command = [condlint, *arguments.split(), "--isolated", "--jobs", THREADS, path]
        return work, f"condlint {arguments}", command

    def peer(work: str, line: str, paths: list[str]) -> Row:
        return work, line, [*line.split(), *paths]

    def files(language: str, *patterns: str) -> list[str]:
        found = (path for pattern in patterns for path in (folder / language).rglob(pattern))
        return sorted(str(path.relative_to(folder)) for path in found if path.is_file())

    if (folder / "cmake").is_dir():
        yield peer("CMake", f"gersemi --check --no-cache -w {THREADS}", ["cmake"])
        yield peer("CMake", f"cmakefmt --check --keep-going -j {THREADS}", ["cmake"])
        yield ours("CMake", "format --check", "cmake")
        yield ours("CMake", "check", "cmake")
    if (folder / "make").is_dir():
        yield ours("Make", "check", "make")
        yield ours("Make", "format --check", "make")
        # One shell word cannot hold thousands of paths, so find passes them on.
        names = ["-type", "f", "(", "-name", "Makefile", "-o", "-name", "*.mk", ")"]
        check = ["-exec", "mbake", "format", "--check", "{}", "+"]
        if shutil.which("mbake"):
            yield "Make", "mbake format --check", ["find", "make", *names, *check]
    if (folder / "tcl").is_dir():
        yield peer("Tcl", "tclint", ["tcl"])
        yield ours("Tcl", "check", "tcl")
        yield ours("Tcl", "format --check", "tcl")
    yield peer("One file", "cmake --version", [])
    for language, pattern in [("cmake", "*.cmake"), ("make", "Makefile"), ("tcl", "*.tcl")]:
        by_size = sorted(files(language, pattern), key=lambda name: (folder / name).stat().st_size)
        if by_size:
            median = by_size[len(by_size) // 2]
            yield "One file", f"condlint check {median}", [condlint, "check", median]
    yield ours("All", "check", ".")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--condlint", type=Path, default=RELEASE_BUILD)
    parser.add_argument("--runs", type=int, default=10)
    arguments = parser.parse_args()

    print_heading("scripts", "command", "wall time", "CPU time", "peak memory", "exit status")
    for work, shown, command in rows(str(arguments.condlint.resolve()), arguments.folder):
        if not shutil.which(command[0]):
            print_row(work, f"`{shown}`", "not installed", "", "", "")
            continue
        is_slow = shown.startswith(("tclint", "mbake"))
        runs = 2 if is_slow else arguments.runs * (10 if work == "One file" else 1)
        cost = measure(command, arguments.folder, runs)
        times = milliseconds(cost.wall), milliseconds(cost.cpu)
        print_row(work, f"`{shown}`", *times, f"{cost.mebibytes:.0f} MiB", cost.status)


if __name__ == "__main__":
    main()
