"""The analysis for /build, in its real process."""

from contextlib import asynccontextmanager

import pytest

from server.content.live_folder import LiveFolder
from server.editing.errors import EditRefused
from server.editing.permissions import Author
from server.tools.analysis_process import process
from tests.support.worlds import MANOR, write

ADMIN, FARMER = Author("Ann", None), Author("Bob", frozenset({"farm"}))
FIELD = MANOR["farm/field.toml"]
SECRETS = {
    "world.toml": MANOR["world.toml"] + 'script = "all.moge"\n',
    "all.moge": "self.greet = 1;",
    "manor/zone.toml": 'script = "hoard.moge"\n',
    "manor/hoard.moge": "self.treasure = 1;",
}


@pytest.fixture
def folder(tmp_path):
    return LiveFolder(write(tmp_path / "rooms", MANOR | SECRETS))


@asynccontextmanager
async def running():
    analysis = process.AnalysisProcess()
    try:
        yield analysis
    finally:
        await analysis.close()


async def faults(analysis, folder, author, text, name="farm/field.toml"):
    return " ".join(each["message"] for each in (await analysis.check(folder, author, name, text))["faults"])


async def test_a_confined_builder_learns_nothing_of_other_zones(folder):
    async with running() as analysis:
        assert not await faults(analysis, folder, FARMER, FIELD + '[commands]\nx = "zone.greet();"')
        for more, secret in [
            ('east = "vault"', "manor/vault"),
            ('east = "manor/valut"', "manor/vault"),
        ]:
            assert secret in await faults(analysis, folder, ADMIN, FIELD + more)
            assert secret not in (found := await faults(analysis, folder, FARMER, FIELD + more)) and found
        guess = FIELD + '[commands]\nx = "player.treasure();"'
        assert not await faults(analysis, folder, ADMIN, guess)
        assert "nothing has a method 'treasure'" in await faults(analysis, folder, FARMER, guess)
        real, unreal = [
            await faults(analysis, folder, FARMER, f'like = "manor/{id}"') for id in ("vault", "crypt")
        ]
        assert real.replace("vault", "crypt") == unreal
        [level] = (await analysis.map(folder, FARMER, "farm"))["levels"]
        assert [room["exits"] for room in level["rooms"]] == [{"north": "manor/yard"}]
        sent = list(analysis._views.values())[-1][1].keys()
        assert sent == {"world.toml", "all.moge", "farm/field.toml"}


async def test_it_follows_saved_files_and_forgets_drafts(folder, monkeypatch):
    monkeypatch.setattr(process, "MOST_VIEWS", 1)
    to_barn, barn = FIELD + 'east = "barn"', 'name = "Barn"\ndescription = "Dry."\n[exits]\nwest = "field"'
    async with running() as analysis:
        for author in (FARMER, ADMIN, FARMER):
            await analysis.check(folder, author, "farm/barn.toml", barn)
            assert "no room 'barn'" in await faults(analysis, folder, author, to_barn)
            write(folder.root, {"farm/barn.toml": barn})
            folder.refresh()
            assert "no room" not in await faults(analysis, folder, author, to_barn)
            (folder.root / "farm/barn.toml").unlink()
            folder.refresh()
        for name, text in [
            ("t.play", "??"),
            ("s.moge", "if ("),
            ("s.val", "("),
            ("r.toml", "\0"),
            ("a/b/c.toml", ""),
        ]:
            found = await faults(analysis, folder, FARMER, text, f"farm/{name}")
            assert found and "<world>" not in found, name


async def test_it_is_ended_if_it_takes_too_long_and_then_starts_again(folder, monkeypatch):
    async with running() as analysis:
        with monkeypatch.context() as patch, pytest.raises(EditRefused, match="in time"):
            patch.setattr(process, "SECONDS_TO_ANSWER", -process.SECONDS_TO_START - 1)
            await analysis.map(folder, ADMIN, "manor")
        levels = (await analysis.map(folder, ADMIN, "manor"))["levels"]
        assert [len(level["rooms"]) for level in levels] == [1, 5]


async def test_what_may_be_in_another_zone_is_only_a_warning(folder):
    field = f'script = "../manor/hoard.moge"\n{FIELD}'
    write(folder.root, {"farm/field.toml": field})
    folder.refresh()
    async with running() as analysis:
        for more, is_warning in [
            ('east = "farm/barn"', False),
            ('east = "manor/hall"', True),
            ('[commands]\nx = "count_gold();"', True),
        ]:
            [fault] = (await analysis.check(folder, FARMER, "farm/field.toml", field + more))["faults"]
            assert fault["warning"] == is_warning == ("may be in another" in fault["message"])
