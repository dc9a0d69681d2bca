"""Drives `interspace lsp` from pygls's own client."""

import asyncio
import sys
from pathlib import Path

import pytest
from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from server.tools.analysis import KINDS
from tests.support.worlds import write

SERVE = Path(__file__).parents[3] / "serve.py"
ROOM = 'name = "Hall"\ndescription = "Bare."\n'
HALL = ROOM + 'script = "hall.moge"\n[commands]\npull = "ring();"\n'
FILES = {
    "world.toml": 'name = "W"\nstart = "z/hall"',
    "z/hall.toml": HALL,
    "z/hall.moge": "ring = method() {};",
}


class Editor(LanguageClient):
    def __init__(self):
        super().__init__("test", "1")
        self.faults, self.published, self.status = {}, asyncio.Event(), None

        @self.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def note(params):
            self.faults[params.uri] = params.diagnostics
            self.published.set()

    async def server_exit(self, server):
        self.status = server.returncode, await server.stderr.read()

    def open(self, path, text):
        self.text_document_did_open(
            lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(path.as_uri(), "", 1, text))
        )

    def change(self, path, text):
        document = lsp.VersionedTextDocumentIdentifier(version=2, uri=path.as_uri())
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        self.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    async def faults_of(self, path, count):
        while len(self.faults.get(path.as_uri(), ())) != count:
            self.published.clear()
            await asyncio.wait_for(self.published.wait(), 60)
        return self.faults[path.as_uri()]


def span(line, start, end):
    return lsp.Range(lsp.Position(line, start), lsp.Position(line, end))


@pytest.mark.parametrize(("encodings", "width"), [(None, 2), (["utf-8"], 4)])
def test_a_session(tmp_path, encodings, width):
    root = tmp_path / "my wörld"
    write(root, FILES)
    hall, script = root / "z/hall.toml", root / "z/hall.moge"
    in_hall, in_script = (lsp.TextDocumentIdentifier(path.as_uri()) for path in (hall, script))

    async def session(editor):
        editor.open(script, 'x = 1;\r\nprint "😀" + lost; room.te')
        assert "';'" in (await editor.faults_of(script, 1))[0].message
        del editor.faults[script.as_uri()]
        editor.change(script, 'x = 1;\r\nprint "😀" + lost; room.tell(1);')
        [elsewhere] = await editor.faults_of(hall, 1)
        assert (elsewhere.range, elsewhere.message[:21]) == (span(4, 8, 12), "'ring' is not defined")
        [fault] = await editor.faults_of(script, 1)
        assert (
            fault.range == span(1, 11 + width, 15 + width) and fault.severity == lsp.DiagnosticSeverity.Error
        )

        cursor = lsp.Position(1, 24 + width)
        offered = await editor.text_document_completion_async(lsp.CompletionParams(in_script, cursor))
        assert lsp.TextEdit(span(1, 22 + width, 24 + width), "tell") in [
            each.text_edit for each in offered.items
        ]
        assert (
            "Shows text"
            in (await editor.text_document_hover_async(lsp.HoverParams(in_script, cursor))).contents.value
        )
        data = (
            await editor.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(in_script))
        ).data
        assert list(data[20:30]) == [
            1,
            0,
            5,
            KINDS.index("keyword"),
            0,
            0,
            6,
            2 + width,
            KINDS.index("string"),
            0,
        ]

        editor.text_document_did_close(lsp.DidCloseTextDocumentParams(in_script))
        await editor.faults_of(script, 0)
        await editor.faults_of(hall, 0)
        editor.open(hall, HALL)
        found = await editor.text_document_definition_async(lsp.DefinitionParams(in_hall, lsp.Position(4, 9)))
        assert found == lsp.Location(script.as_uri(), span(0, 0, 4))

        write(root, {"z/attic.toml": ROOM})  # behind the editor's back
        [warning] = await editor.faults_of(root / "z/attic.toml", 1)
        assert "unreachable" in warning.message and warning.severity == lsp.DiagnosticSeverity.Warning

        editor.open(tmp_path / "Cargo.toml", "[")
        editor.open(tmp_path / "alone.moge", "x = (;")
        await editor.faults_of(tmp_path / "alone.moge", 1)
        assert (tmp_path / "Cargo.toml").as_uri() not in editor.faults

    async def run():
        editor, general = Editor(), lsp.GeneralClientCapabilities(position_encodings=encodings)
        await editor.start_io(sys.executable, str(SERVE), "lsp")
        try:
            await editor.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities(general=general)))
            await session(editor)
        finally:
            await editor.shutdown_async(None)
            editor.exit(None)
            await editor.stop()
        assert editor.status == (0, b"")

    asyncio.run(asyncio.wait_for(run(), 120))
