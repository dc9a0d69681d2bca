"""`interspace map` writes the zones that it is asked for, and names a zone that does not exist."""

from server.cli.main import main
from tests.support.worlds import MANOR, write


def test_the_command_line(tmp_path, capsys):
    rooms = str(write(tmp_path / "rooms", MANOR))
    assert main(["map", rooms, "--svg", str(tmp_path / "maps")]) == 0
    assert sorted(path.name for path in (tmp_path / "maps").iterdir()) == ["farm.svg", "manor.svg"]
    capsys.readouterr()
    assert main(["map", rooms, "--zone", "Farm"]) == 0
    assert "Hall" not in capsys.readouterr().out
    assert main(["map", rooms, "--zone", "manr"]) == 1
    assert capsys.readouterr().err == "interspace: there is no zone 'manr'. Did you mean 'manor'?\n"
