"""Answers an editor's requests, for files in any number of worlds."""

import asyncio
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from server.content.stray_files import world_around
from server.tools import analysis
from server.tools.analysis import Problem, Snapshot, WorldAnalysis
from server.tools.analysis.locations import locate
from server.tools.lsp.open_world import OpenWorld
from server.tools.lsp.positions import Positions, with_lf

Answer = TypeVar("Answer")
AtCursor = lsp.CompletionParams | lsp.HoverParams | lsp.DefinitionParams

_ITEM_KINDS = {
    "keyword": lsp.CompletionItemKind.Keyword,
    "function": lsp.CompletionItemKind.Function,
    "property": lsp.CompletionItemKind.Property,
    "variable": lsp.CompletionItemKind.Variable,
    "event": lsp.CompletionItemKind.Event,
    "constant": lsp.CompletionItemKind.Constant,
    "id": lsp.CompletionItemKind.Reference,
    "file": lsp.CompletionItemKind.File,
}


class OpenFile:
    """A file that is open in the editor."""

    def __init__(self, uri: str) -> None:
        self.path = Path(to_fs_path(uri) or uri)
        self.root = world_around(self.path) if self.path.is_absolute() else None
        self.name = self.path.relative_to(self.root).as_posix() if self.root else self.path.name
        self.is_in_world = self.root is not None and analysis.is_read(self.name)
        self.text = ""

    @property
    def is_foreign(self) -> bool:
        """Whether it is some other program's TOML, which an editor sends along with ours."""
        return self.name.lower().endswith(".toml") and not self.is_in_world


class Server(LanguageServer):
    def __init__(self) -> None:
        # Files are small, and with whole texts no edit's position can be misread.
        super().__init__("interspace", version("interspace"), lsp.TextDocumentSyncKind.Full)
        self.files: dict[str, OpenFile] = {}  # by URI
        self.worlds: dict[Path, OpenWorld] = {}

    @property
    def positions(self) -> Positions:
        return Positions(self.workspace.position_encoding or "utf-16")

    def take(self, uri: str, is_closed: bool = False) -> None:
        """Checks a file that has been opened, changed or closed."""
        file = self.files[uri] = self.files.get(uri) or OpenFile(uri)
        file.text = "" if is_closed else with_lf(self.workspace.get_text_document(uri).source)
        if (root := file.root) and file.is_in_world:
            if root not in self.worlds:
                self.worlds[root] = OpenWorld(
                    root, lambda name, found: self._publish(self.uri_of(root / name), found)
                )
            self.worlds[root].edit(file.name, None if is_closed else file.text)
        elif not file.is_foreign:
            self._publish(uri, [] if is_closed else analysis.problems_alone(file.name, file.text))
        if is_closed:
            del self.files[uri]

    def uri_of(self, path: Path) -> str:
        """Returns a file's URI, as the editor spells it if the file is open."""
        return next((uri for uri, file in self.files.items() if file.path == path), path.as_uri())

    async def ask(
        self, question: Callable[[Snapshot, str, str, int], Answer], params: AtCursor
    ) -> tuple[Answer, OpenFile, str, int] | None:
        """Puts a question about the cursor to the analysis. Also returns the text and offset it was about."""
        if (file := self.files.get(params.text_document.uri)) is None or file.is_foreign:
            return None
        text, offset = file.text, self.positions.offset(file.text, params.position)
        world = self.worlds[file.root] if file.root and file.is_in_world else None
        snapshot = (world and await world.snapshot()) or WorldAnalysis(file.path.parent).check()
        return await asyncio.to_thread(question, snapshot, file.name, text, offset), file, text, offset

    def _publish(self, uri: str, found: list[Problem]) -> None:
        self.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(uri, self.positions.diagnostics(found))
        )


server = Server()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
def did_open(params: lsp.DidOpenTextDocumentParams) -> None:
    server.take(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def did_change(params: lsp.DidChangeTextDocumentParams) -> None:
    server.take(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def did_close(params: lsp.DidCloseTextDocumentParams) -> None:
    server.take(params.text_document.uri, is_closed=True)


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[*".\"'/["]))
async def complete(params: lsp.CompletionParams) -> lsp.CompletionList | None:
    if (asked := await server.ask(analysis.completions, params)) is None:
        return None
    found, file, text, offset = asked
    typed = server.positions.range(
        locate(file.name, text, max(found.start, text.rfind("\n", 0, offset) + 1), offset)
    )
    items = [
        lsp.CompletionItem(
            each.label,
            kind=_ITEM_KINDS[each.sort],
            detail=each.detail or None,
            documentation=_markdown(each.about) if each.about else None,
            text_edit=lsp.TextEdit(typed, each.label),
        )
        for each in found.items
    ]
    return lsp.CompletionList(is_incomplete=found.is_cut_short, items=items)


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
async def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    asked = await server.ask(analysis.hover, params)
    if asked is None or (found := asked[0]) is None:
        return None
    place = locate(asked[1].name, asked[2], found.start, found.end)
    return lsp.Hover(_markdown(f"    {found.title}\n\n{found.about}".rstrip()), server.positions.range(place))


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
async def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
    asked = await server.ask(analysis.definition, params)
    if asked is None or (place := asked[0]) is None:
        return None
    file = asked[1]
    uri = server.uri_of(file.root / place.name) if file.root else params.text_document.uri
    return lsp.Location(uri, server.positions.range(place))


@server.feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lsp.SemanticTokensLegend(list(analysis.KINDS), []))
async def semantic_tokens(params: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
    if (file := server.files.get(params.text_document.uri)) is None or file.is_foreign:
        return None
    tokens = await asyncio.to_thread(analysis.highlights, file.name, text := file.text)
    return lsp.SemanticTokens(server.positions.semantic_tokens(text, tokens))


@server.feature(lsp.SHUTDOWN)
async def shut_down(_: None) -> None:
    await asyncio.gather(*(world.close() for world in server.worlds.values()))


def _markdown(text: str) -> lsp.MarkupContent:
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, text)
