"""Elements of SVG and HTML. Whatever is not an element stays text, so users' text is safe here."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias
from xml.etree.ElementTree import Element

Content: TypeAlias = Element | str | Iterable["Content"] | None

# What XML forbids, and the controls that would turn the text after a name around.
_UNFIT = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def el(tag: str, /, *content: Content, **attributes: str | float | None) -> Element:
    """`stroke_width` stands for stroke-width and `class_` for class. None is left out."""
    element = Element(tag)
    for name, value in attributes.items():
        if value is not None:
            text = value if isinstance(value, str) else f"{round(value, 2):g}"
            element.set(name.rstrip("_").replace("_", "-"), _UNFIT.sub("\ufffd", text))
    for part in _flat(content):
        if isinstance(part, Element):
            element.append(part)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + part
        else:
            element.text = (element.text or "") + part
    return element


def _flat(content: Content) -> Iterator[Element | str]:
    if isinstance(content, Element):
        yield content
    elif isinstance(content, str):
        yield _UNFIT.sub("\ufffd", content)
    elif content is not None:
        for part in content:
            yield from _flat(part)
