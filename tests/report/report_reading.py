"""Reading a page as a browser would."""

import re
from html.parser import HTMLParser

_VOID = {"meta", "br", "wbr"}


class Element:
    def __init__(self, tag, attributes=()):
        self.tag, self.attributes, self.children = tag, dict(attributes), []

    def walk(self):
        yield self
        for child in self.children:
            if isinstance(child, Element):
                yield from child.walk()

    def all(self, tag):
        return [element for element in self.walk() if element.tag == tag]

    def by_id(self, id):
        return next((e for e in self.walk() if e.attributes.get("id") == id), None)

    def of_class(self, name):
        return [e for e in self.walk() if name in e.attributes.get("class", "").split()]

    @property
    def text(self):
        texts = (c if isinstance(c, str) else c.text for c in self.children)
        return "" if self.tag == "style" else " ".join(" ".join(texts).split())

    def rows(self):
        cells = ([c for c in row.children if isinstance(c, Element)] for row in self.all("tr"))
        return [[cell.text for cell in row] for row in cells]

    def row(self, start):
        return next(row for row in self.rows() if row[0].startswith(start))


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document")]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, attributes)
        self.open[-1].children.append(element)
        if tag not in _VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag, f"</{tag}> closes another element"

    def handle_data(self, data):
        self.open[-1].children.append(data)


def read(html):
    reader = _Reader()
    reader.feed(str(html))
    (document,) = reader.open
    return document


def read_page(html):
    """Also asserts that the page is whole, runs nothing, and refers only to itself."""
    page = read(html)
    ids = [e.attributes["id"] for e in page.walk() if "id" in e.attributes]
    assert len(ids) == len(set(ids))
    for element in page.walk():
        assert element.tag not in ("script", "link", "img", "image", "iframe", "object", "base")
        for key, value in element.attributes.items():
            assert not key.startswith("on")
            assert key not in ("src", "srcset", "action")
            is_drawn = key in ("style", "clip-path", "fill")
            targets = re.findall(r"url\(([^)]*)\)", value) if is_drawn else []
            for target in [value] if key.endswith("href") else targets:
                assert target.startswith("#")
                assert target[1:] in ids
    (style,) = page.all("style")
    assert not re.search(r"url\(|@import|<", style.children[0])
    return page
