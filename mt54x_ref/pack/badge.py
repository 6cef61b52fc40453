"""badge.svg. It holds no text of the adapter's, and says what was left out as well as what passed."""

from html import escape

from mt54x_ref.pack.results import Results

_CHARACTER_WIDTH = 6.2
_PADDING = 7


def badge_svg(results: Results) -> str:
    label = f"MT54x pack {results.pack_version}"
    status, colour = _status(results)
    left, right = (round(len(text) * _CHARACTER_WIDTH) + 2 * _PADDING for text in (label, status))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + right}" height="20" role="img">'
        f"<title>{escape(label)}: {status}</title>"
        f"{_panel(label, 0, left, '#444')}{_panel(status, left, right, colour)}</svg>\n"
    )


def _status(results: Results) -> tuple[str, str]:
    total = results.total()
    if not total.tested:
        return "nothing tested", "#b3261e"
    status = f"{total} passed"
    if total.unsupported:
        status += f", {total.unsupported:,} unsupported"
    if results.is_partial:
        return f"partial run: {status}", "#666"
    if not results.succeeded:
        return status, "#b3261e"
    return status, "#1b7a34" if total.passed == total.tested else "#8a5a00"


def _panel(text: str, x: int, width: int, colour: str) -> str:
    return (
        f'<rect x="{x}" width="{width}" height="20" fill="{colour}"/>'
        f'<text x="{x + _PADDING}" y="14" textLength="{width - 2 * _PADDING}" fill="#fff" '
        f'font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">{escape(text)}</text>'
    )
