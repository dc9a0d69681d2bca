from types import SimpleNamespace

import pytest

from server.text.matching import find, words_of


@pytest.mark.parametrize(
    ("names", "phrase", "found"),
    [
        (["tea pot", "tea"], "tea", "tea"),
        (["valve B", "valve A"], "valve a", "valve A"),
        (["valve B", "valve A"], "a valve", "valve B"),
        (["पानी", "पान"], "पान", "पान"),
        (["दिल", "दाल"], "दाल", "दाल"),
        (["đàn bầu"], "dan", "đàn bầu"),
        (["Æble", "œuf"], "oeuf", "œuf"),
        (["kılıç"], "kilic", "kılıç"),
        (["古い木の箱", "青い鍵"], "鍵", "青い鍵"),
        (["ดาบเหล็ก"], "เหล็ก", "ดาบเหล็ก"),
        (["סֵפֶר"], "ספר", "סֵפֶר"),
        (["teapot"], "pot", None),
        (["bent pin=hook", "pin cushion"], "pin", "pin cushion"),
        (["bent pin=hook"], "bent hook", "bent pin"),
    ],
)
def test_find(names, phrase, found):
    """In `name=keywords`, the thing has keywords of its own."""
    pairs = [(name.partition("=")[0], name.rpartition("=")[2]) for name in names]
    things = [
        SimpleNamespace(name=name, name_words=words_of(name), keywords=words_of(words))
        for name, words in pairs
    ]
    assert [each.name for each in find(phrase, things)] == ([found] if found else [])
