"""Each row of phrases.txt does just what its plain lines do."""

from pathlib import Path

import pytest

TEXT = (Path(__file__).parent / "phrases.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("row", [row for row in TEXT.splitlines() if row and not row.startswith("#")])
def test_phrase(harbour, row):
    earlier, _, row = row.rpartition(" :: ")
    phrase, plain = row.split(" => ")

    def answer_to(lines):
        ann = harbour()
        ann.type(*earlier.split(" | "))
        answers = []
        for line in lines:
            answers.append(ann.type(line, wait=1))
            is_refused = ann.harness.game.answer_end is None
            assert is_refused == plain.startswith("!"), answers
        return "\n".join(answers)

    if plain.startswith("!"):
        assert plain[1:] in answer_to([phrase])
    else:
        assert answer_to([phrase]) == answer_to(plain.split(" | "))
