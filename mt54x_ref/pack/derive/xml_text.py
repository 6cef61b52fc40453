"""Finds the elements of an XML message in its text."""

import re

from mt54x_ref.pack.derive.outline import Part, RecipeError, nth, splice

TAG = re.compile(r"<(?P<closing>/?)(?:[\w.-]+:)?(?P<name>[A-Za-z][\w.-]*)[^<>]*?(?P<empty>/?)>")
STEP = re.compile(r"(\w+|\*)(?:\[(\d+)\])?")


def outline(text: str) -> Part:
    open_elements = [Part("", 0, len(text), 0, len(text))]
    for tag in TAG.finditer(text):
        start, end = tag.span()
        if not tag["closing"]:
            element = Part(tag["name"], start, end, end, end)
            open_elements[-1].children.append(element)
            if not tag["empty"]:
                open_elements.append(element)
        elif len(open_elements) > 1:
            element = open_elements.pop()
            element.content_end, element.end = start, end
    return open_elements[0]


def find(text: str, selector: str) -> list[Part]:
    """The elements whose path ends as the selector does, such as `Pty1/Id/AnyBIC`."""
    candidates = list(outline(text).descendants())
    found: list[Part] = []
    for step in selector.split("/"):
        match = STEP.fullmatch(step)
        if not match:
            raise RecipeError(f"{selector!r} is not a path, such as SttlmParams/SctiesTxTp/Cd")
        found = nth([element for element in candidates if match[1] in (element.name, "*")], match[2])
        candidates = [child for element in found for child in element.children]
    return found


def add(text: str, element: Part, new: str) -> str:
    """Adds a last child."""
    at = element.children[-1].end if element.children else element.content_end
    return splice(text, at, at, new)
