"""The pages of the manual, and the blocks in them."""

import re

from tests.support.live import ROOT

INDEX = "docs/README.md"
PATHS = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]

# A page goes by its file name, so that moving it to another folder changes no test.
PAGES = {INDEX if path == ROOT / INDEX else path.name: path for path in PATHS}


def text_of(page):
    return PAGES[page].read_text()


def blocks(page, kind):
    return re.findall(rf"(?ms)^```{kind}\n(.*?)^```", text_of(page))


def files_of(page):
    return dict(blocks(page, r"\w+ file=(\S+)"))


def without_blocks(text):
    return re.sub(r"(?ms)^```.*?^```", "", text)


def links_of(page):
    """The file and the anchor, which may be empty, of each link or image that is not on another site."""
    prose = re.sub(r"`[^`]*`", "", without_blocks(text_of(page)))
    links = [link.partition("#") for link in re.findall(r"\]\(([^)]*)\)", prose) if "://" not in link]
    here = PAGES[page]
    return [((here.parent / target).resolve() if target else here, anchor) for target, _, anchor in links]


def anchors_of(path):
    """The anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", without_blocks(path.read_text()))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
