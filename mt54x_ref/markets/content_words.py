"""The content that patterns take, in plain words: `the currency is HKD or CNY`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, groupby, product
from math import prod

from mt54x_ref.base.english import counted, either
from mt54x_ref.fin.formats import Part, format_of
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.pattern_parts import ANYTHING, Split, Tokens, choices_of, split_field, tokens_of
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.standard.glossary import code_name, element_code_name

_ELEMENT_LABELS = {
    "@Ccy": "currency",
    "AnyBIC": "BIC",
    "BICFI": "BIC",
    "Cd": "code",
    "Ctry": "country",
    "Id": "identifier",
    "Ind": "indicator",
    "ISIN": "ISIN",
    "receiver": "BIC",
    "sender": "BIC",
}
_MARKS = {
    " ": "a blank",
    ",": "a comma",
    ".": "a full stop",
    "-": "a hyphen",
    "/": "a slash",
    ":": "a colon",
    ";": "a semicolon",
    "": "nothing",
}
_MOST_SPELT_OUT = 4
_MOST_EXPLAINED = 3
_WHOLE_CONTENT = {
    "11": ("currency",),
    "17": ("code",),
    "22": ("code",),
    "23": ("function",),
    "70": ("text",),
    "95": ("BIC", "text"),
    "97": ("account",),
}
_FIXED = re.compile(r'(?:[A-Z0-9]+|"[^"]*")(?:$| \()')
_ABSENT, _PRESENT = "absent", "present"
_SCHEME = "data source scheme"
_INFINITIVES = {"is": "be", "has": "have"}

Wish = tuple[str, tuple[str, ...]]
"""A verb, and what may follow it: `("is", ("HKD", "CNY"))`."""


@dataclass(frozen=True, slots=True)
class _Form:
    """One way to fill a field."""

    tag: str
    wishes: tuple[tuple[str, Wish], ...]
    """By the label of a part. A part that may hold anything has none."""


def content_words(
    field: str, patterns: Sequence[str], name: str = "", modal: str = "", *, brief: bool = False
) -> str:
    """A clause that holds if the field matches one of the patterns. Empty if any content does.

    The field and the patterns are those of one message type. A `name` becomes the clause's subject, and a
    `modal` such as `must` may follow it. `brief` names an option only where nothing else is said.

    >>> content_words("AMT/19A::SETT", [":19A::SETT//<HKD|CNY><*>", ":19A::SETT//N<HKD|CNY><*>"])
    'the currency is HKD or CNY'
    >>> content_words("SETPRTY/95a::BUYR", [":95P::BUYR//<BIC>", ":95Q::BUYR//<*>"])
    'it is given as a BIC (option P) or as text (option Q)'
    >>> content_words("SETPRTY/95a::REAG", [":95R::REAG/DTCYID/<5!n>"], "it", "must")
    'it must be 5 digits under the data source scheme DTCYID (option R)'
    >>> content_words("SttlmAmt/Amt/@Ccy", ["NZD"])
    'the currency is NZD'
    """
    selector = selector_of(field)
    forms = _merged([form for pattern in patterns for form in _forms(field, selector, pattern)])
    with_option = bool(selector and selector.option == "a")
    plain = [form for form in forms if not form.wishes]
    if any(not (with_option and form.tag) for form in plain):
        return ""
    telling = [_explained(form, field) for form in forms if form.wishes]
    if not name and (plain or len(telling) > 1 or any(map(_under_scheme, telling))):
        name = "it"
    words = _predicate if name else _clause
    clauses = _with_options((words(form), form.tag * (with_option and not brief)) for form in telling)
    if plain:
        kinds = _with_options((f"as {_kind_of(form.tag)}", form.tag) for form in plain)
        clauses.insert(0, f"is given {either(kinds)}")
    if modal:
        clauses = list(map(_infinitive, clauses))
    return " ".join(filter(None, [name, modal, (", nor " if "not" in modal else ", or ").join(clauses)]))


def _infinitive(predicate: str) -> str:
    verb, _, rest = predicate.partition(" ")
    return f"{_INFINITIVES.get(verb) or verb.removesuffix('s')} {rest}"


def _with_options(worded: Iterable[tuple[str, str]]) -> list[str]:
    """Each different text once, with the options of the tags that it is for."""
    options: dict[str, list[str]] = {}
    for text, tag in worded:
        options.setdefault(text, []).extend(tag[2:])
    return [text + _option_words(text, each) for text, each in options.items()]


def _option_words(text: str, options: list[str]) -> str:
    if not options:
        return ""
    return f" in option {either(options)}" if text.endswith(")") else f" (option {either(options)})"


@lru_cache(maxsize=4_096)
def layout(pattern: str) -> tuple[tuple[str, bool], ...]:
    """An MT pattern as a guide prints it: each piece of text, and whether it names something to fill in.

    It has no minus sign, and is empty if the pattern takes several options.

    >>> layout(":95R::REAG/USFW/<9!n>")
    ((':95R::REAG/USFW/', False), ('identifier', True))
    """
    split, *others = split_field(pattern)
    if others or not split.tag:
        return ()
    given = dict(split.parts)
    pieces = [(f":{split.tag}:", False)]
    for part in _parts_shown(split):
        tokens = given.get(part, (ANYTHING,))
        fixed = all(len(token) == 1 for token in tokens)
        if part.kind != "sign" and (tokens or not part.optional):
            pieces += [(part.lead.strip("\n"), False), ("".join(tokens) if fixed else part.label, not fixed)]
        elif part.kind == "sign":
            pieces.append((part.lead, False))
    runs = groupby(filter(lambda piece: piece[0], pieces), lambda piece: piece[1])
    return tuple(((" " if named else "").join(text for text, _ in run), named) for named, run in runs)


def _parts_shown(split: Split) -> list[Part]:
    given, form = [part for part, _ in split.parts], format_of(split.tag)
    if not form or tuple(given) != form.parts[: len(given)] or split.tag == "35B":
        return given
    return given + [part for part in form.parts[len(given) :] if not part.optional]


@lru_cache(maxsize=4_096)
def selector_of(field: str) -> Selector | None:
    """None for an XML path, and for whatever else a row that is only shown may name."""
    try:
        return Selector.parse(field)
    except ValueError:
        return None


def _forms(field: str, selector: Selector | None, pattern: str) -> Iterator[_Form]:
    if not selector:
        label = _ELEMENT_LABELS.get(field.partition("|")[0].rpartition("/")[2], "text")
        wish = None if pattern == f"<{label}>" else _wish(tokens_of(pattern))
        yield _Form("", ((label, wish),) if wish else ())
        return
    for split in split_field(pattern):
        wishes = [(part.label, _wish_for(part, tokens, selector)) for part, tokens in split.parts]
        kept = [(label, wish) for label, wish in wishes if wish]
        # That a code has no scheme goes without saying.
        telling = [each for each in kept if each != (_SCHEME, ("is", (_ABSENT,)))]
        yield _Form(split.tag, tuple(telling or kept))


def _wish_for(part: Part, tokens: Tokens, selector: Selector) -> Wish | None:
    text = "".join(tokens)
    if not tokens:
        return "is", (_ABSENT,)
    if part.name == "qualifier" and {*selector.qualifiers} == {*text.strip("<>").split("|")}:
        return None
    whole = (ANYTHING, f"<{part.size}{'!' * part.fixed}{part.kind}>", f"<{part.kind.upper()}>")
    if text in whole or part.kind == "sign":
        return ("is", (_PRESENT,)) if part.optional or part.may_be_empty else None
    return _wish(tokens)


def _wish(tokens: Tokens) -> Wish | None:
    open_start, open_end = tokens[:1] == (ANYTHING,), tokens[-1:] == (ANYTHING,)
    inner = tokens[open_start : len(tokens) - open_end]
    if tokens and not inner:
        return None
    runs = [run for kind, group in groupby(inner, _is_text) for run in _runs(kind, tuple(group))]
    if open_start:
        verb = "contains" if open_end or ANYTHING in inner else "ends with"
    else:
        verb = "starts with" if open_end else "is"
    if len(runs) == 1:
        return verb, tuple(runs[0])
    if len(runs) > 2 and all(len(run) == 1 for run in runs):
        sizes = [re.fullmatch("([0-9]+) digits", run[0]) for run in runs[::2]]
        if len(runs) % 2 and all(sizes) and all(run == [_MARKS["-"]] for run in runs[1::2]):
            return verb, (f"{either((size[1] for size in sizes if size), 'and')} digits joined by hyphens",)
        return verb, (either(map(either, runs), "and"),)
    return verb, ((" followed by " if len(runs) == 2 else ", then ").join(map(either, runs)) or "empty",)


def _is_text(token: str) -> bool:
    return bool(choices_of(token))


def _runs(is_text: bool, tokens: Tokens) -> Iterator[list[str]]:
    """Each stretch of the tokens, as its alternatives in words."""
    if not is_text:
        if ANYTHING in tokens and {*tokens} <= {ANYTHING, "<1!x>"} and len(tokens) > 1:
            yield [f"at least {counted(tokens.count('<1!x>'), 'more character')}"]
        else:
            yield from ([_placeholder_words(token)] for token in tokens)
        return
    stretches = [
        choices
        for single, group in groupby(tokens, lambda token: len(token) == 1)
        for choices in ([["".join(group)]] if single else map(choices_of, group))
    ]
    if prod(map(len, stretches)) <= _MOST_SPELT_OUT:
        stretches = [["".join(texts) for texts in product(*stretches)]]
    yield from map(_shown, stretches)


def _placeholder_words(token: str) -> str:
    words = "anything" if token == ANYTHING else Pattern(token).words[1:-1]
    return words if token == ANYTHING or token[1].isdigit() else _with_article(words)


def _with_article(noun: str) -> str:
    return f"an {noun}" if re.match("[aeiouAEIO]|LEI", noun) else f"a {noun}"


def _shown(choices: list[str]) -> list[str]:
    """Code words stand bare. Other text is quoted, since its blanks and small letters count."""
    are_codes = all(text in _MARKS or re.fullmatch("[A-Z0-9]+", text) for text in choices)
    return [_MARKS.get(text) or (text if are_codes else f'"{text}"') for text in choices]


def _merged(forms: Iterable[_Form]) -> list[_Form]:
    """Forms that differ in one part alone become one."""
    kept = list(dict.fromkeys(forms))
    for first, second in combinations(kept, 2):
        if union := _union(first, second):
            return _merged(union if form is first else form for form in kept if form is not second)
    return kept


def _union(first: _Form, second: _Form) -> _Form | None:
    ours, theirs = dict(first.wishes), dict(second.wishes)
    differing = [label for label in ours | theirs if ours.get(label) != theirs.get(label)]
    if first.tag != second.tag or len(differing) != 1:
        return None
    label = differing[0]
    if label not in ours or label not in theirs:
        return second if label in ours else first
    verb, values = ours[label][0], tuple(dict.fromkeys(ours[label][1] + theirs[label][1]))
    if {*values} == {_ABSENT, _PRESENT}:
        del ours[label]
    elif verb == theirs[label][0] and all(map(_FIXED.match, values)):
        ours[label] = verb, values
    else:
        return None
    return replace(first, wishes=tuple(ours.items()))


def _clause(form: _Form) -> str:
    """`the currency is HKD`."""
    pieces = (
        f"there is {state}" if (state := _presence(label, values)) else f"the {label} {verb} {either(values)}"
        for label, (verb, values) in form.wishes
    )
    return either(pieces, "and")


def _predicate(form: _Form) -> str:
    """`has the currency HKD`, to follow the field's name."""
    if coded := _under_scheme(form):
        return coded
    (label, (verb, values)), *others = form.wishes
    is_whole = label in _WHOLE_CONTENT.get(form.tag[:2], ()) or not form.tag
    if is_whole and not others and not _presence(label, values):
        return f"{verb} {either(values)}"
    pieces = []
    for label, (verb, values) in form.wishes:
        if state := _presence(label, values):
            pieces.append(state)
        elif verb == "is" and all(map(_FIXED.match, values)):
            pieces.append(f"the {label} {either(values)}")
        else:
            pieces.append(f"{_with_article(label)} that {verb} {either(values)}")
    return f"has {either(pieces, 'and')}"


def _under_scheme(form: _Form) -> str:
    """`is 5200 under the data source scheme INDE`. Empty unless the form is just a scheme and its value."""
    match form.wishes:
        case (label, ("is", schemes)), (_, ("is", values)) if label == _SCHEME:
            if not {_ABSENT, _PRESENT} & {*schemes, *values}:
                return f"is {either(values)} under the {_SCHEME} {either(schemes)}"
    return ""


def _presence(label: str, values: tuple[str, ...]) -> str:
    noun = "minus sign" if label == "sign" else label
    return {_PRESENT: _with_article(noun), _ABSENT: f"no {noun}"}.get(values[0], "")


def _explained(form: _Form, field: str) -> _Form:
    """With the meaning after each code word, if they are few and the standard's own."""
    wishes, selector = dict(form.wishes), selector_of(field)

    def with_meaning(code: str) -> str:
        if selector:
            name = code_name(form.tag, "".join(selector.qualifiers), code)
        else:
            name = element_code_name(field, code.strip('"'))
        return f"{code} ({in_a_sentence(name)})" if name else code

    for label in wishes.keys() & {"code", "function"} if selector else wishes.keys():
        verb, codes = wishes[label]
        if len(codes) <= _MOST_EXPLAINED and _SCHEME not in wishes:
            wishes[label] = verb, tuple(map(with_meaning, codes))
    return replace(form, wishes=tuple(wishes.items()))


def in_a_sentence(name: str) -> str:
    """A name without its capital, unless that belongs to an abbreviation."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]


def _kind_of(tag: str) -> str:
    """What an option holds, such as `a date and time`."""
    form = format_of(tag)
    parts = [part for part in (form.parts if form else ()) if part.name != "qualifier"]
    labels = [part.label for part in parts if not (part.optional or part.may_be_empty)] or ["text"]
    noun = either(labels, "and")
    if noun in ("number", "reference"):  # The field's other options hold one too.
        return f"a {noun} of {parts[-1].words}"
    return {"text": "text", "account": "an account number or name"}.get(noun) or _with_article(noun)
