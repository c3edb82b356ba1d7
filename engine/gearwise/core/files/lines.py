"""The line of each key in a TOML text. tomllib keeps none, so this runs when a fault needs one."""

from __future__ import annotations

import re
import tomllib
from collections import Counter
from collections.abc import Iterator

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'
      | \#[^\n]* | [][{}=,.\n] | [^][{}=,.\s"'\#]+''',
    re.VERBOSE | re.DOTALL,
)


def key_lines(text: str) -> dict[KeyPath, int]:
    """The first line of every table, key and array item of a valid TOML text."""
    return _Scanner(text).scan()


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for match in _TOKEN.finditer(text):
        if not match[0].startswith("#"):
            yield match[0], line
        line += match[0].count("\n")


class _Scanner:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._lines: dict[KeyPath, int] = {}
        self._repeats: Counter[KeyPath] = Counter()
        self._token, self._line = next(self._tokens, ("", 0))

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self._skip("\n"):
            if self._token == "[":
                table = self._header()
            else:
                self._pair(table)
        return self._lines

    def _advance(self) -> None:
        self._token, self._line = next(self._tokens, ("", self._line))

    def _skip(self, *tokens: str) -> str:
        while self._token in tokens:
            self._advance()
        return self._token

    def _note(self, path: KeyPath) -> KeyPath:
        self._lines.setdefault(path, self._line)
        return path

    def _names(self, end: str) -> list[str]:
        names = []
        while self._skip(".") not in (end, ""):
            is_quoted = self._token[0] in "\"'"
            names.append(tomllib.loads(f"k={self._token}")["k"] if is_quoted else self._token)
            self._advance()
        return names

    def _header(self) -> KeyPath:
        self._advance()
        is_array = self._token == "["
        self._skip("[")
        names = self._names("]")
        path: KeyPath = ()
        for position, name in enumerate(names, 1):
            path = self._note((*path, name))
            if is_array and position == len(names):
                self._repeats[path] += 1
            if self._repeats[path]:
                path = self._note((*path, self._repeats[path] - 1))
        self._skip("]")
        return path

    def _pair(self, path: KeyPath) -> None:
        for name in self._names("="):
            path = self._note((*path, name))
        self._advance()
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        self._note(path)
        closing = {"[": "]", "{": "}"}.get(self._token)
        if closing is None:
            while self._token not in ("\n", ",", "]", "}", ""):
                self._advance()
            return
        self._advance()
        index = 0
        while self._skip("\n", ",") not in (closing, ""):
            if closing == "]":
                self._value((*path, index))
                index += 1
            else:
                self._pair(path)
        self._advance()
