"""Building SVG. Text and attribute values are escaped here, and nowhere else."""

from collections.abc import Iterable
from html import escape
from typing import NewType

Svg = NewType("Svg", str)

WIDTH = 860
INK = "#1d2b36"
GRID = "#dde3e8"
DANGER = "#b3261e"
PALETTE = ("#0b5c8a", "#d9791a", "#2c8560", "#8a4f9e", "#6b6b6b", "#b59a00")


def element(tag: str, content: str = "", **attributes: str | float) -> Svg:
    """`content` is text. An underscore in an attribute's name is written as a hyphen."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 2)}"'
        for name, value in attributes.items()
    )
    return Svg(f"<{tag}{written}>{escape(content)}</{tag}>")


def label(x: float, y: float, content: str, anchor: str = "middle", **attributes: str | float) -> Svg:
    return element("text", content, x=x, y=y, text_anchor=anchor, **attributes)


def path(
    points: Iterable[tuple[float, float]], stroke: str = INK, fill: str = "none", **attributes: str | float
) -> Svg:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return element("polyline", "", points=corners, stroke=stroke, fill=fill, **attributes)


def drawing(description: str, height: float, parts: Iterable[Svg]) -> Svg:
    return Svg(
        f'<svg viewBox="0 0 {WIDTH} {height:.0f}" role="img" aria-label="{escape(description)}" '
        f'font-size="13" fill="{INK}">{"".join(parts)}</svg>'
    )
