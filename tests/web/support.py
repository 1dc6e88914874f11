from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest

embedded_only = pytest.mark.parametrize(
    "stack", [pytest.param("embedded", marks=pytest.mark.xdist_group("embedded"))], indirect=True
)

_EMPTY = {"img", "input", "link", "meta", "source"}


@dataclass
class Element:
    tag: str
    attributes: dict
    text: str = ""
    inside: list = field(default_factory=list)

    def all(self, tag=None, **attributes):
        return [
            each
            for each in self.inside
            if tag in (None, each.tag) and attributes.items() <= each.attributes.items()
        ]


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs))
        for each in self.open:
            each.inside.append(element)
        if tag not in _EMPTY:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        for each in self.open:
            each.text += data


def parse(html):
    """It also checks that every element is closed in its place."""
    parser = _Parser()
    parser.feed(html)
    (root,) = parser.open
    return root
