#!/usr/bin/env python3
"""Measures the language server: a keystroke beside a check of the same file, and its memory.

It needs Linux, hyperfine and GNU time.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from growth import SYNTAXES, blocks
from measure import RELEASE_BUILD, measure, milliseconds, print_heading, print_row

LINES = 2000


class Editor:
    """A server with one open file."""

    def __init__(self, condlint: Path, path: Path) -> None:
        pipe = subprocess.PIPE
        self.server = subprocess.Popen([condlint, "server"], stdin=pipe, stdout=pipe)
        self.uri, self.version = path.as_uri(), 0
        self.send("initialize", {"capabilities": {}, "rootUri": path.parent.as_uri()}, id=0)
        item = {"uri": self.uri, "languageId": "", "version": 0, "text": path.read_text()}
        self.send("textDocument/didOpen", {"textDocument": item})
        self.wait()

    def send(self, method: str, params: object, **more: object) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(length))

    def type(self) -> None:
        """Puts a new word into the comment in the first line."""
        self.version += 1
        where = {"start": {"line": 0, "character": 2}, "end": {"line": 0, "character": 99}}
        change = {"range": where, "text": f"word{self.version}"}
        document = {"uri": self.uri, "version": self.version}
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def wait(self) -> int:
        """Waits for the diagnostics of the latest text, and counts all that were published."""
        published, version = 0, None
        while version != self.version:
            version = self.receive().get("params", {}).get("version")
            published += version is not None
        return published

    def keystroke(self) -> float:
        start = time.perf_counter()
        self.type()
        self.wait()
        return time.perf_counter() - start

    def mebibytes(self) -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--condlint", type=Path, default=RELEASE_BUILD)
    parser.add_argument("--edits", type=int, default=10_000, help="each waits for its diagnostics")
    parser.add_argument("--language", choices=SYNTAXES, action="append")
    arguments = parser.parse_args()
    condlint = arguments.condlint.resolve()

    memory = f"memory, first and last tenth of {arguments.edits:,} edits"
    print_heading(
        "language", "check", "keystroke", "ratio", memory, "checks of 1,000 edits at once"
    )
    for language in arguments.language or SYNTAXES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"script.{SYNTAXES[language].suffix}")
            path.write_text("# word\n" + blocks(SYNTAXES[language], LINES // 3))
            check = measure([str(condlint), "check", path.name], path.parent, runs=20).wall
            editor = Editor(condlint, path)
            samples = [(editor.keystroke(), editor.mebibytes()) for _ in range(arguments.edits)]
            for _ in range(1000):
                editor.type()
            checks = editor.wait()
            editor.server.communicate()
        keystroke = statistics.median(seconds for seconds, _ in samples)
        tenth = len(samples) // 10
        first, last = (max(size for _, size in it) for it in (samples[:tenth], samples[-tenth:]))
        print_row(
            language,
            milliseconds(check),
            milliseconds(keystroke),
            f"{keystroke / check:.2f}",
            f"{first:.1f} → {last:.1f} MiB",
            checks,
        )


if __name__ == "__main__":
    main()
