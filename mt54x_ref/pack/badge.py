"""badge.svg: each declared level's result, and the scope. It holds no text of the adapter's."""

from collections.abc import Iterator
from html import escape

from mt54x_ref.base.printable import printable
from mt54x_ref.pack.levels import Grade
from mt54x_ref.pack.results import Results

GREEN = "#1b7a34"
_QUALIFIED = "#35597f"
_COLOURS = {Grade.FAILS: "#b3261e", Grade.PARTIAL: "#8a5a00"}
_LABEL, _SCOPE = "#444", "#666"
_CHARACTER_WIDTH = 6.2
_PADDING = 7
_ROW_HEIGHT = 20
_GAP = 2
_WIDEST = 560

_Panel = tuple[str, str]
"""A text and its colour."""


def badge_svg(results: Results) -> str:
    chips = list(_chips(results))
    title = "; ".join(" ".join(text for text, _ in chip) for chip in chips)
    shapes, x, y, width = [], 0, 0, 0
    for chip in chips:
        if x and x + sum(_width(text) for text, _ in chip) > _WIDEST:
            x, y = 0, y + _ROW_HEIGHT + _GAP
        for text, colour in chip:
            shapes.append(_panel(text, x, y, colour))
            x += _width(text)
        width, x = max(width, x), x + _GAP
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y + _ROW_HEIGHT}" role="img">'
        f"<title>{escape(title)}</title>{''.join(shapes)}</svg>\n"
    )


def _chips(results: Results) -> Iterator[list[_Panel]]:
    """Runs of panels that stay on one row."""
    label = [("MT54x own cases" if results.scope.own_cases else f"MT54x pack {results.pack_version}", _LABEL)]
    if not results.total().tested:
        label.append(("nothing tested", _COLOURS[Grade.FAILS]))
    elif results.is_partial:
        label.append(("partial run", _SCOPE))
    yield label
    # One level in green beside others that are not would pass for the whole at a glance.
    colours = _COLOURS | {Grade.CONFORMS: GREEN if results.is_unqualified else _QUALIFIED}
    for level, standing in results.levels.items():
        counts, text = standing.counts, str(standing.grade)
        shares = {"caught": counts.caught, "accepted": counts.accepted}
        text += "".join(f", {share} {word}" for word, share in shares.items() if share.of)
        yield [(level, _LABEL), (text, colours[standing.grade])]
    yield [(printable(results.extent), _SCOPE)]


def _width(text: str) -> int:
    return round(len(text) * _CHARACTER_WIDTH) + 2 * _PADDING


def _panel(text: str, x: int, y: int, colour: str) -> str:
    width = _width(text)
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{_ROW_HEIGHT}" fill="{colour}"/>'
        f'<text x="{x + _PADDING}" y="{y + 14}" textLength="{width - 2 * _PADDING}" fill="#fff" '
        f'font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">{escape(text)}</text>'
    )
