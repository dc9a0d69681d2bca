"""Times how soon the language server's faults follow a keystroke, in worlds of 1,200 and 12,000 rooms.

Each keystroke makes a fault or mends it. One room in ten has a script of its own.
"""

import asyncio
import subprocess
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from bench.importing import write_areas
from bench.servers import SERVE

KEYSTROKES = 20
PAUSES = (0.1, 0.1, 0.1, 0.1, 1.2)  # after the long one, the slow checks are under way
SCRIPT = 'visits = 0;\njoin *who.enter(from) { visits = visits + 1; who.tell("Welcome."); }\n'


def _write_world(folder: Path, rooms: int) -> Path:
    """Returns the file of a room that has a script."""
    write_areas(folder / "areas", rooms)
    subprocess.run([*SERVE, "import", "areas", "--out", "rooms"], cwd=folder, check=True, capture_output=True)
    scripted = sorted(each for each in folder.glob("rooms/*/*.toml") if each.name != "zone.toml")[::10]
    for room in scripted:
        room.with_suffix(".moge").write_text(SCRIPT)
        room.write_text(f'script = "{room.stem}.moge"\n{room.read_text()}')
    return scripted[0]


async def _type_into(room: Path) -> None:
    client, script = LanguageClient("bench", "1"), room.with_suffix(".moge")
    errors: dict[str, bool] = {}
    published = asyncio.Event()

    @client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def note(params: lsp.PublishDiagnosticsParams) -> None:
        errors[params.uri] = any(each.severity == lsp.DiagnosticSeverity.Error for each in params.diagnostics)
        published.set()

    async def keystroke(path: Path, text: str, is_faulty: bool) -> float:
        start, change = time.perf_counter(), lsp.TextDocumentContentChangeWholeDocument(text)
        document = lsp.VersionedTextDocumentIdentifier(version=2, uri=path.as_uri())
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))
        while errors.get(path.as_uri(), False) != is_faulty:
            published.clear()
            await asyncio.wait_for(published.wait(), 120)
        return time.perf_counter() - start

    await client.start_io(*SERVE, "lsp")
    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    for path in (room, script):
        item = lsp.TextDocumentItem(path.as_uri(), path.suffix[1:], 1, path.read_text())
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    print(f"    the first fault: {await keystroke(script, '(', True):.1f} s")
    await keystroke(script, SCRIPT, False)
    await asyncio.sleep(5)  # for the first round of slow checks, which publishes every warning
    for what, path, faulty in (
        ("broken TOML", room, f"[\n{room.read_text()}"),
        ("an unknown id", room, f'like = "nowhere"\n{room.read_text()}'),
        ("an unknown name in a script", script, f"{SCRIPT}print vists;"),
    ):
        times = []
        for number in range(KEYSTROKES):
            times.append(await keystroke(path, path.read_text() if number % 2 else faulty, not number % 2))
            await asyncio.sleep(PAUSES[number % len(PAUSES)])
        print(f"    {what}: median {median(times) * 1000:.0f} ms, slowest {max(times) * 1000:.0f} ms")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]


def main() -> None:
    for rooms in (1200, 12_000):
        print(f"  {rooms:,} rooms")
        with TemporaryDirectory() as folder:
            asyncio.run(_type_into(_write_world(Path(folder), rooms)))
