"""What all fields of one shape have in common, written as a pattern: a *stencil*.

Many rules only ask for an option, as `:95P::PSET//<BIC>` does. A field's shape settles those once for every
message, so they need not be tested on each.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice, product

from mt54x_ref.fin.formats import Part, format_of
from mt54x_ref.standard.shapes import Shape

UNKNOWN = "<?>"
"""Stands for text that no placeholder but `<*>` is sure to match."""
_CHOICE = re.compile(r"<([^<>]*\|[^<>]*)>")
_MOST_SPELLINGS = 64


@lru_cache(maxsize=1024)
def stencil_of(shape: Shape) -> str:
    """
    >>> from mt54x_ref.standard.shapes import Shapes
    >>> [stencil_of(Shapes()[text]) for text in (":23G:NEWM", ":98A::TRAD//20260305", ":36B::SETT//UNIT/1,")]
    [':23G:NEWM', ':98A::TRAD//<8!n>', ':36B::SETT//UNIT/<?>']
    """
    form = format_of(shape.tag)
    if not form or not shape.well_formed:
        return UNKNOWN
    known = {
        "qualifier": shape.qualifier,
        "name": shape.qualifier,
        "code": shape.code,
        "function": shape.code,
    }
    known["subfunction"] = shape.subfunction
    pieces = [f":{shape.tag}:"]
    for part in form.parts:
        if part.name in known:
            pieces.append(part.lead + known[part.name] if known[part.name] else "")
        elif part.name == "scheme" and part.may_be_empty and not shape.has_scheme:
            pieces.append(part.lead)
        else:
            pieces.append(UNKNOWN if part.optional else part.lead + _placeholder(part))
    return "".join(pieces)


def _placeholder(part: Part) -> str:
    if part.kind == "bic":
        return "<BIC>"
    if part.kind in ("n", "a", "c", "x") and part.lines == 1:
        return f"<{part.size}{'!' * part.fixed}{part.kind}>"
    return UNKNOWN


def covers(patterns: Iterable[str], stencil: str) -> bool:
    """True only if one of the patterns matches every field that the stencil stands for. It may miss some.

    >>> covers([":36B::SETT//<UNIT|FAMT>/<*>"], ":36B::SETT//UNIT/<?>")
    True
    """
    for pattern in patterns:
        pieces = [piece.split("|") if at % 2 else [piece] for at, piece in enumerate(_CHOICE.split(pattern))]
        for spelling in map("".join, islice(product(*pieces), _MOST_SPELLINGS)):
            if spelling == stencil or (spelling.endswith("<*>") and stencil.startswith(spelling[:-3])):
                return True
    return False
