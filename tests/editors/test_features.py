"""Drives the server in $CONDLINT with pytest-lsp: each feature, in each language."""

import asyncio
import json
import os
import subprocess
from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.workspace import TextDocument
from pytest_lsp import ClientServerConfig, LanguageClient

CONDLINT = os.environ["CONDLINT"]


@dataclass(frozen=True)
class Language:
    """Sample scripts. Each text is one file's."""

    name: str
    main: str
    library: str
    # A text with one finding of `rule`, and the same after its unsafe fix.
    rule: str
    buggy: str
    repaired: str
    # A text before and after its safe fixes.
    untidy: str
    tidied: str
    # The condition in line 2 is false because of line 1, so line 3 is dead.
    decided: str
    # The condition in line 1 is false if MODE is `slow`, so line 2 is dead.
    switched: str
    # Two blocks, whose bodies in lines 2 and 5 lack this indentation.
    flat: str
    indentation: str
    # The library's text and the main file's, which share `shared_level` and `greet`.
    defining: str
    using: str


LANGUAGES = [
    Language(
        name="cmake",
        main="CMakeLists.txt",
        library="library.cmake",
        rule="cmake/env-always-false",
        buggy="if(ENV{CI})\nendif()\n",
        repaired="if(DEFINED ENV{CI})\nendif()\n",
        untidy="if(A)\nendif(B)\n",
        tidied="if(A)\nendif()\n",
        decided="set(fast OFF)\nif(fast)\n  message(dead)\nendif()\n",
        switched='if(MODE MATCHES "^fast")\n  message(dead)\nendif()\n',
        flat="if(A)\nmessage(a)\nendif()\nif(B)\nmessage(b)\nendif()\n",
        indentation="  ",
        defining="set(shared_level 1)\nfunction(greet)\nendfunction()\n",
        using="include(library.cmake)\nmessage(${shared_level})\ngreet()\n",
    ),
    Language(
        name="make",
        main="Makefile",
        library="library.mk",
        rule="make/ifdef-of-value",
        buggy="ifdef $(DEBUG)\nendif\n",
        repaired="ifdef DEBUG\nendif\n",
        untidy="ifdef A\n\tifdef B\nendif\nendif\n",
        tidied="ifdef A\n  ifdef B\nendif\nendif\n",
        decided="override fast := OFF\nifeq ($(fast),ON)\n  dead = 1\nendif\n",
        switched="ifeq ($(MODE),fast)\n  dead = 1\nendif\n",
        flat="ifdef A\nX = 1\nendif\nifdef B\nY = 1\nendif\n",
        indentation="  ",
        defining="shared_level = 1\ndefine greet\nendef\n",
        using="include library.mk\n$(info $(shared_level))\n$(call greet)\n",
    ),
    Language(
        name="tcl",
        main="main.tcl",
        library="library.tcl",
        rule="tcl/single-equals",
        buggy="if {$a = 1} {puts a}\n",
        repaired="if {$a == 1} {puts a}\n",
        untidy='if {$a == "x"} {puts a}\n',
        tidied='if {$a eq "x"} {puts a}\n',
        decided="set fast OFF\nif {$fast} {\n    puts dead\n}\n",
        switched='if {$MODE eq "fast"} {\n    puts dead\n}\n',
        flat="if {$a} {\nputs a\n}\nif {$b} {\nputs b\n}\n",
        indentation="    ",
        defining="set shared_level 1\nproc greet {} {}\n",
        using="source library.tcl\nputs $shared_level\ngreet\n",
    ),
]

pytestmark = [
    pytest.mark.asyncio,
    pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name),
]


@dataclass
class Document:
    """A file that is open in the editor, and is not on the disk unless the test saves it."""

    client: LanguageClient
    path: Path
    text: str
    version: int = 0

    @property
    def identifier(self) -> types.TextDocumentIdentifier:
        return types.TextDocumentIdentifier(self.path.as_uri())

    async def open(self, language: Language) -> "Document":
        item = types.TextDocumentItem(self.identifier.uri, language.name, 0, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await self.published()
        return self

    async def change(self, text: str) -> list[types.Diagnostic]:
        self.text, self.version = text, self.version + 1
        versioned = types.VersionedTextDocumentIdentifier(self.version, self.identifier.uri)
        whole = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, [whole]))
        return await self.published()

    async def published(self) -> list[types.Diagnostic]:
        """Waits for the next diagnostics of this document."""
        self.client.diagnostics.pop(self.identifier.uri, None)
        async with asyncio.timeout(60):
            while self.identifier.uri not in self.client.diagnostics:
                await self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        return self.diagnostics

    @property
    def diagnostics(self) -> list[types.Diagnostic]:
        return list(self.client.diagnostics[self.identifier.uri])

    def dead_code(self) -> list[str]:
        tagged = [
            it for it in self.diagnostics if types.DiagnosticTag.Unnecessary in (it.tags or [])
        ]
        assert all(it.severity == types.DiagnosticSeverity.Hint for it in tagged)
        return [self.spanned(it.range) for it in tagged]

    def spanned(self, where: types.Range) -> str:
        offset = TextDocument(self.identifier.uri, self.text).offset_at_position
        return self.text[offset(where.start) : offset(where.end)]

    def position(self, word: str) -> types.Position:
        before = self.text[: self.text.index(word)].split("\n")
        return types.Position(len(before) - 1, len(before[-1]))

    def edited(self, edits: Sequence[types.TextEdit] | None) -> str:
        document = TextDocument(self.identifier.uri, self.text)
        for edit in reversed(edits or []):
            document.apply_change(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
        return document.source

    async def actions(self, kind: types.CodeActionKind) -> dict[str, str]:
        """The text after each action, by its title."""
        context = types.CodeActionContext(self.diagnostics, only=[kind])
        params = types.CodeActionParams(self.identifier, self.diagnostics[0].range, context)
        texts = {}
        for action in await self.client.text_document_code_action_async(params) or []:
            assert isinstance(action, types.CodeAction) and action.kind == kind
            assert action.edit and action.edit.changes
            texts[action.title] = self.edited(action.edit.changes[self.identifier.uri])
        return texts

    async def hover(self, position: types.Position) -> str:
        params = types.HoverParams(self.identifier, position)
        hover = await self.client.text_document_hover_async(params)
        assert hover and isinstance(hover.contents, types.MarkupContent)
        return hover.contents.value


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[CONDLINT, "server"]))  # type: ignore[untyped-decorator]
async def client(lsp_client: LanguageClient) -> AsyncIterator[None]:
    yield
    await lsp_client.shutdown_session()


async def start(
    client: LanguageClient, folder: Path, language: Language, text: str, options: object = None
) -> Document:
    """Starts the session as VS Code would, and opens the main file."""
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda _: None)
    folders = [types.WorkspaceFolder(folder.as_uri(), "project")]
    await client.initialize_session(
        types.InitializeParams(
            capabilities, workspace_folders=folders, initialization_options=options
        )
    )
    return await Document(client, folder / language.main, text).open(language)


async def test_diagnostics(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    document = await start(client, tmp_path, language, language.buggy)
    assert [it.code for it in document.diagnostics if it.code] == [language.rule]

    for text in [language.repaired, language.buggy + language.untidy, language.decided]:
        published = [it for it in await document.change(text) if it.code]
        command = [CONDLINT, "--output-format=json", "--stdin-filename", str(document.path)]
        checked = await asyncio.to_thread(
            subprocess.run, command, input=text, capture_output=True, text=True, check=False
        )
        assert [
            (it.code, it.message, it.range.start.line + 1, it.range.start.character + 1)
            + tuple(place.message for place in it.related_information or [])
            for it in published
        ] == [
            (row["rule"], row["message"], row["line"], row["column"])
            + tuple(place["message"] for place in row["related"])
            for row in json.loads(checked.stdout)
        ]

    client.text_document_did_close(types.DidCloseTextDocumentParams(document.identifier))
    assert await document.published() == []
    assert list(tmp_path.iterdir()) == []


async def test_dead_branches(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    document = await start(client, tmp_path, language, language.switched)
    assert document.dead_code() == []
    await document.change(language.decided)
    assert document.dead_code() == [language.decided.splitlines()[2].strip()]


async def test_a_world(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    options = {"defines": {"MODE": "slow"}}
    document = await start(client, tmp_path, language, language.switched, options)
    assert document.dead_code() == [language.switched.splitlines()[1].strip()]


async def test_code_actions(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    (tmp_path / "condlint.toml").write_text('extend-select = ["numeric-operator-on-text"]')
    document = await start(client, tmp_path, language, language.buggy)
    (fix_title, fixed), ignoring = (await document.actions(types.CodeActionKind.QuickFix)).items()
    assert fix_title.startswith("Unsafe fix: ") and fixed == language.repaired
    comment = f"# condlint: ignore[{language.rule}]\n"
    assert ignoring == (f"Ignore {language.rule} here", comment + language.buggy)

    await document.change(language.untidy + language.buggy)
    fix_title, fixed = next(iter((await document.actions(types.CodeActionKind.QuickFix)).items()))
    assert fix_title.startswith("Fix: ") and fixed == language.tidied + language.buggy
    assert list((await document.actions(types.CodeActionKind.SourceFixAll)).values()) == [fixed]


async def test_hover(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    document = await start(client, tmp_path, language, language.decided)
    verdict = await document.hover(types.Position(1, 0))
    assert "Verdict: false" in verdict and "OFF" in verdict and "(line 1)" in verdict

    finding = next(it for it in await document.change(language.buggy) if it.code)
    page = Path(__file__).parents[2].joinpath(f"rules/{language.rule}.md").read_text()
    assert page.split("## Why\n\n")[1].splitlines()[0] in await document.hover(finding.range.start)


async def test_navigation(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    (tmp_path / language.library).write_text(language.defining)
    document = await start(client, tmp_path, language, language.using)
    library = Document(client, tmp_path / language.library, language.defining)

    def places(found: object) -> list[tuple[str, int]]:
        assert isinstance(found, Sequence)
        return [(Path(it.uri).name, it.range.start.line) for it in found]

    async def definitions(word: str) -> list[tuple[str, int]]:
        params = types.DefinitionParams(document.identifier, document.position(word))
        return places(await client.text_document_definition_async(params))

    async def uses(word: str) -> list[tuple[str, int]]:
        context = types.ReferenceContext(include_declaration=False)
        params = types.ReferenceParams(context, library.identifier, library.position(word))
        return places(await client.text_document_references_async(params))

    assert await definitions("shared_level") == [(language.library, 0)]
    assert await definitions("greet") == [(language.library, 1)]
    await library.open(language)
    assert await uses("shared_level") == [(language.main, 1)]
    assert await uses("greet") == [(language.main, 2)]

    # Unsaved text counts, and its change refreshes the other document.
    await library.change("\n" + language.defining.replace("greet", "welcome"))
    await document.published()
    await document.change(language.using.replace("greet", "welcome"))
    assert await definitions("welcome") == [(language.library, 2)]


async def test_formatting(client: LanguageClient, tmp_path: Path, language: Language) -> None:
    document = await start(client, tmp_path, language, language.flat)
    options = types.FormattingOptions(tab_size=8, insert_spaces=False)

    def indenting(line: int) -> types.TextEdit:
        start = types.Position(line, 0)
        return types.TextEdit(types.Range(start, start), language.indentation)

    whole = types.DocumentFormattingParams(document.identifier, options)
    edits = await client.text_document_formatting_async(whole)
    assert list(edits or []) == [indenting(1), indenting(4)]
    lines = types.Range(types.Position(3, 0), types.Position(6, 0))
    part = types.DocumentRangeFormattingParams(document.identifier, lines, options)
    assert list(await client.text_document_range_formatting_async(part) or []) == [indenting(4)]
