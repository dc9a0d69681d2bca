"""The walks in CONTRIBUTING.md work: a copy of the source gets their changes, and plays their transcript."""

import os
import shutil
import subprocess
import sys

from tests.support.live import ROOT
from tests.support.manual import blocks
from tests.support.worlds import MANOR, write


def apply(path, diff):
    """A diff without context adds to the end of its file."""
    lines = diff.splitlines(keepends=True)
    before, after = "".join(line[1:] for line in lines if line[0] == " "), "".join(line[1:] for line in lines)
    text = path.read_text() if path.exists() else ""
    assert not before or text.count(before) == 1, path
    path.write_text(text.replace(before, after) if before else f"{text}\n\n{after}")


def test_the_walks(tmp_path):
    for package in ("server", "scripts", "db"):
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / "serve.py", tmp_path)
    last = max(int(path.name[:4]) for path in (ROOT / "db/migrations/versions").glob("*.py"))

    def numbered(text):
        return text.replace("NNNN", f"{last + 1:04}").replace("MMMM", f"{last:04}")

    for name, diff in blocks("CONTRIBUTING.md", r"diff (\S+)"):
        apply(tmp_path / numbered(name), numbered(diff))
    (transcript,) = blocks("CONTRIBUTING.md", "transcript")
    write(tmp_path / "world", MANOR | {"manor/motto.play": transcript})

    command = [sys.executable, "serve.py", "test", "world", "--socket"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
    assert done.stdout.endswith("1 transcript: 1 passed, 0 failed\n"), done.stdout + done.stderr
