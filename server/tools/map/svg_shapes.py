"""Writes the SVG elements that a map is drawn with, and their styles."""

import re
from html import escape

Point = tuple[float, float]
STYLE = """
text { font-family: Helvetica, Arial, "Liberation Sans", sans-serif; font-size: 11px; fill: #1f2933 }
.middle { text-anchor: middle }
.title { font-size: 22px; font-weight: bold }
.heading { font-size: 15px; font-weight: bold; fill: #52606d }
.note { font-size: 12px }
.number { font-size: 9.5px; font-weight: bold; fill: #616e7c }
.stairs { font-size: 9.5px; font-weight: bold; fill: #6b3fa0; text-anchor: end }
.sheet { fill: #f6f7f9; stroke: #e0e4e9 }
.room { fill: #fff; stroke: #3e4c59; stroke-width: 1.2 }
.start { fill: #fff6d5; stroke-width: 2.4 }
:target .room { fill: #ffe08a }
.link { stroke: #3e4c59; stroke-width: 2 }
.halo { stroke: #f6f7f9; stroke-width: 8 }
.arrow { fill: #3e4c59 }
.stub { stroke: #2f6fb5; stroke-width: 2; stroke-dasharray: 3 2 }
.tag { fill: #dcebfb; stroke: #2f6fb5 }
.abroad { fill: #dcf5e3; stroke: #2a8049 }
.small { font-size: 9.5px }
.open { fill: #fff; stroke: #a8650f; stroke-width: 1.5 }
.closed { fill: #d9901f; stroke: #7a4a08 }
.locked { fill: #c62f2f; stroke: #7d1515 }
.shackle { fill: none; stroke: #7d1515; stroke-width: 2 }
"""


def door(spot: Point, angle: float, latch: str) -> str:
    if latch == "locked":  # a padlock, so that colour is not the only sign
        shape = '<path class="shackle" d="M-3.5-2v-3a3.5 3.5 0 0 1 7 0v3"/>' + box((0, 2), (6, 5), latch, 1)
        return f'<g transform="translate({_point(spot)})">{shape}</g>'
    return f'<g transform="translate({_point(spot)}) rotate({angle:.0f})">{box((0, 0), (3, 9), latch, 1)}</g>'


def arrow(tip: Point, angle: float) -> str:
    return (
        f'<path class="arrow" d="M0 0l-13-6v12z" transform="translate({_point(tip)}) rotate({angle:.0f})"/>'
    )


def line(start: Point, end: Point, style: str) -> str:
    return f'<path class="{style}" d="M{_point(start)}L{_point(end)}"/>'


def box(centre: Point, half: Point, style: str, radius: int) -> str:
    corner = f'x="{centre[0] - half[0]:.10g}" y="{centre[1] - half[1]:.10g}"'
    return f'<rect class="{style}" {corner} width="{2 * half[0]:g}" height="{2 * half[1]:g}" rx="{radius}"/>'


def text_at(at: Point, text: str, style: str) -> str:
    return f'<text class="{style}" x="{at[0]:.10g}" y="{at[1]:.10g}">{escaped(text)}</text>'


def titled(tooltip: str, shapes: str) -> str:
    return f"<g><title>{escaped(tooltip)}</title>{shapes}</g>"


def _point(point: Point) -> str:
    return f"{point[0]:.10g} {point[1]:.10g}"


def escaped(text: str) -> str:
    return escape(re.sub("[\x00-\x08\x0b-\x1f\ufffe\uffff]", "", text))  # which XML cannot hold
