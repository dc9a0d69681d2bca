"""`interspace new` makes a world that passes its own checks."""

from server.cli.main import main


def test_a_new_world_is_clean_and_overwrites_nothing(tmp_path, capsys):
    folder = str(tmp_path / "a/b")
    assert main(["new", folder]) == main(["test", folder]) == main(["check", folder]) == 0
    assert capsys.readouterr().out.endswith("0 errors, 0 warnings\n")
    assert {".moge", ".isl", ".val", ".pdl"} < {path.suffix for path in (tmp_path / "a/b/orchard").iterdir()}
    assert main(["new", folder]) == 1 and "is not an empty folder" in capsys.readouterr().err
