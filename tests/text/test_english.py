import pytest

from server.text import english

PHRASES = """
    an heirloom, an honest broker, a hound, a ewe, a one-eyed cat, an onion, a uniform, an unlit torch, an urn,
    an unimportant note, a used ticket, a utensil, an usher, a ukulele, an x-ray, an 8-ball, an 11th hour,
    a 110 bus, an éclair, a cactus, a glass, a lens, an atlas, a pair of gloves, a cup of tea, a baker's, an axe,
    a box with holes, a cart carrying logs, gloves, boots of speed, false teeth, bow legs, skis, some peas
"""


@pytest.mark.parametrize("phrase", [each.strip() for each in PHRASES.split(",")])
def test_the_article_suits_the_sound_and_the_number(phrase):
    assert english.a(phrase.removeprefix("a ").removeprefix("an ")) == phrase


@pytest.mark.parametrize(
    "pair",
    ["boxes box", "rubies ruby", "pies pie", "wolves wolf", "gloves glove", "staves staff", "mice mouse"],
)
def test_singulars(pair):
    plural, singular = pair.split()
    assert singular in english.singulars(plural)
