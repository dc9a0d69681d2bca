"""A world written against a release keeps working: it passes `check`, and its own transcripts still pass.

releases/VERSION/shipped and releases/VERSION/starter are copies of rooms/ and server/cli/starter/ as that
version had them. At a release, copy both and list them below. Never change an old copy: if this fails,
today's code has changed something that a builder's scripts or transcripts may rely on.
"""

from pathlib import Path

import pytest

from server.cli.main import main

RELEASES = Path(__file__).parent / "releases"

# The counts are written out, so that a world or a transcript that is no longer found cannot pass.
ROOMS = {"0.1/shipped": 71, "0.1/starter": 2, "0.2/shipped": 77, "0.2/starter": 4}
TRANSCRIPTS = {"0.1/shipped": 13, "0.1/starter": 1, "0.2/shipped": 14, "0.2/starter": 2}


@pytest.mark.parametrize("world", ROOMS)
def test_a_released_world_has_no_error(world, capsys):
    status, printed = main(["check", str(RELEASES / world)]), capsys.readouterr()
    assert status == 0, printed.out + printed.err
    assert printed.out.splitlines()[-1].startswith(f"{ROOMS[world]} rooms, ")


@pytest.mark.parametrize("world", ROOMS)
def test_every_transcript_of_a_released_world_passes(world, capsys):
    status, printed = main(["test", str(RELEASES / world)]), capsys.readouterr()
    assert status == 0, printed.out + printed.err
    *results, summary = printed.out.splitlines()
    assert sorted(results) == sorted(f"ok {path}" for path in (RELEASES / world).rglob("*.play"))
    assert summary.endswith(f": {TRANSCRIPTS[world]} passed, 0 failed")
