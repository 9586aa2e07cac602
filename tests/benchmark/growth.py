#!/usr/bin/env python3
"""Measures how time and memory grow when an input is made ten times larger, in each direction.

Linear growth gives a ratio of at most 10. It needs hyperfine and GNU time.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import RELEASE_BUILD, Cost, measure, milliseconds, print_heading, print_row


@dataclass(frozen=True)
class Syntax:
    """Pieces of a script, in which `@` stands for a number."""

    suffix: str
    assign: str
    opening: str
    chained: str
    closing: str
    # A condition of many operands: its start, one more operand, and its end.
    operands: tuple[str, str, str]
    # A block with one finding that has a fix.
    finding: str
    # A block whose finding takes a search of the whole file to confirm.
    suspect: str
    # One line with many findings: its start, one more finding, and its end.
    long_line: tuple[str, str, str]


SYNTAXES = {
    "cmake": Syntax(
        suffix="cmake",
        assign="set(v@ x@)\n",
        opening='if(c@ STREQUAL "a@")\n',
        chained='elseif(c0 STREQUAL "b@")\n',
        closing="endif()\n",
        operands=("if(a", "\n  OR a@", ")\nendif()\n"),
        finding="if(ENV{A@})\nendif()\n",
        suspect='if(CMAKE_SYSTEM_NAME STREQUAL "linux" OR CMAKE_BUILD_TPYE)\nendif()\n',
        long_line=("if(a", " OR ENV{A@}", ")\nendif()\n"),
    ),
    "make": Syntax(
        suffix="mk",
        assign="v@ := x@\n",
        opening="ifeq ($(c@),a@)\n",
        chained="else ifeq ($(c0),b@)\n",
        closing="endif\n",
        operands=("ifneq ($(or $(a)", ",\\\n  $(a@)", "),)\nendif\n"),
        finding="ifdef A@\n\tendif\n",
        suspect="ifeq ($(OS),Windows)\nv@ := x\nendif\n",
        long_line=("v :=", " $(if 0,a@,b)", "\n"),
    ),
    "tcl": Syntax(
        suffix="tcl",
        assign="set v@ x@\n",
        opening='if {$c@ eq "a@"} {\n',
        chained='} elseif {$c0 eq "b@"} {\n',
        closing="}\n",
        operands=("if {$a", "\n    || $a@", "} {puts a}\n"),
        finding='if "$a@ > 1" {puts a}\n',
        suspect="if {[info exists $::env(A@)]} {puts a}\n",
        long_line=("set a 1", '; if "$a@ > 1" {puts a}', "\n"),
    ),
}


def repeated(piece: str, times: int) -> str:
    return "".join(piece.replace("@", str(number)) for number in range(times))


def blocks(syntax: Syntax, size: int) -> str:
    return repeated(syntax.opening + syntax.assign + syntax.closing, size)


def chain(syntax: Syntax, size: int) -> str:
    branches = repeated(syntax.chained + syntax.assign, size)
    return repeated(syntax.opening, 1) + branches + syntax.closing


def stretched(parts: tuple[str, str, str], size: int) -> str:
    return parts[0] + repeated(parts[1], size) + parts[2]


# Each gives the texts of a folder's files, for a size.
DIRECTIONS: dict[str, Callable[[Syntax, int], list[str]]] = {
    "files": lambda syntax, size: [blocks(syntax, 10)] * (size // 4),
    "a file's length": lambda syntax, size: [blocks(syntax, size)],
    "a chain of elseif": lambda syntax, size: [chain(syntax, size)],
    "one condition's operands": lambda syntax, size: [stretched(syntax.operands, size)],
    "variables times branches": lambda syntax, size: [
        repeated(syntax.assign, size) + blocks(syntax, size)
    ],
    "findings in a file": lambda syntax, size: [repeated(syntax.finding, size)],
    "suspects in a file": lambda syntax, size: [repeated(syntax.suspect, size)],
    "one line's length": lambda syntax, size: [stretched(syntax.long_line, size)],
}


def per_file_ignores(syntax: Syntax, size: int) -> dict[str, str]:
    """Each file has an entry of its own, and every other one has a wildcard."""
    names = [f"m{number}_.{syntax.suffix}" for number in range(size // 4)]
    patterns = names[::2] + ["**/" + name.replace("_", "_*") for name in names[1::2]]
    entries = "".join(f'"{pattern}" = ["all"]\n' for pattern in patterns)
    scripts = dict.fromkeys(names, repeated(syntax.finding, 1))
    return {"condlint.toml": "[per-file-ignores]\n" + entries, **scripts}


def numbered(texts: Callable[[Syntax, int], list[str]]) -> Callable[[Syntax, int], dict[str, str]]:
    return lambda syntax, size: {
        f"{number}.{syntax.suffix}": text for number, text in enumerate(texts(syntax, size))
    }


# Each gives a folder's files by name, for a size.
FOLDERS = {direction: numbered(texts) for direction, texts in DIRECTIONS.items()} | {
    "per-file ignores": per_file_ignores,
}


def cost_of(command: list[str], files: dict[str, str]) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        return measure(command, Path(folder), runs=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--condlint", type=Path, default=RELEASE_BUILD)
    parser.add_argument("--size", type=int, default=2000, help="the smaller of the two sizes")
    parser.add_argument("--language", choices=SYNTAXES, action="append")
    parser.add_argument("--arguments", default="check --select all", help="what condlint is given")
    arguments = parser.parse_args()
    command = [str(arguments.condlint.resolve()), *arguments.arguments.split(), "--jobs", "1"]

    print_heading("language", "what grows", "CPU time", "ratio", "peak memory", "ratio")
    for language in arguments.language or SYNTAXES:
        syntax = SYNTAXES[language]
        for direction, make in FOLDERS.items():
            sizes = arguments.size, arguments.size * 10
            small, large = (cost_of(command, make(syntax, size)) for size in sizes)
            failure = "" if max(small.status, large.status) < 2 else " (failed)"
            print_row(
                language,
                direction + failure,
                f"{milliseconds(small.cpu)} → {milliseconds(large.cpu)}",
                f"{large.cpu / small.cpu:.1f}",
                f"{small.mebibytes:.0f} → {large.mebibytes:.0f} MiB",
                f"{large.mebibytes / small.mebibytes:.1f}",
            )


if __name__ == "__main__":
    main()
