"""Names and values that are no words of .cfn: how they are respelled, and how restored.

The true ones go in a last field of the file, which toulbar2 never reaches.
"""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from berge.core.errors import ModelError
from berge.core.variables import Domain, Value
from berge.formats.source import Source

KEY = '"written by berge"'
"""No word holds a space, so nothing else in a file can be taken for this."""
PIECE = "#"
"""Stands between a function's name and the number of one of its pieces."""

_UNSAFE = re.compile(r"[^\w().+*=<>~@&!?|;$%'-]")
_BRACKETS = str.maketrans("[]{}", "()()")


@dataclass
class Originals:
    """By the word that the file has in its place, each name or list of values that differs."""

    problem: dict[str, str] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    values: dict[str, list[Any]] = field(default_factory=dict)
    functions: dict[str, str] = field(default_factory=dict)

    def as_json(self) -> str:
        return json.dumps({key: entries for key, entries in vars(self).items() if entries})

    @staticmethod
    def read(source: Source) -> Originals | None:
        """None unless Berge wrote the file."""
        found = re.search(re.escape(KEY.encode()) + rb"\s*:\s*", source.text)
        if found is None:
            return None
        try:
            fields, _ = json.JSONDecoder().raw_decode(source.text[found.end() :].decode())
            originals = Originals(**fields)
            for key, entries in vars(originals).items():
                kind = list if key == "values" else str
                if not all(isinstance(entry, kind) for entry in entries.values()):
                    raise TypeError
            originals.values = {
                x: list(_tupled(row, source.limits.nesting)) for x, row in originals.values.items()
            }
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise source.error(found.start(), f"the field {KEY} is cut short or damaged") from None
        return originals


def respelled(names: Sequence[str], originals: dict[str, str]) -> list[str]:
    """A distinct word for each name. Those that differ from it are noted in `originals`."""
    wished = [_word(name) for name in names]
    reserved = {word for word, name in zip(wished, names, strict=True) if word == name}
    taken: set[str] = set()
    tries: Counter[str] = Counter()
    words = []
    for name, stem in zip(names, wished, strict=True):
        word = stem
        while word in taken or (word in reserved and word != name):
            tries[stem] += 1
            word = f"{stem}~{tries[stem] + 1}"
        taken.add(word)
        words.append(word)
        if word != name:
            originals[word] = name
    return words


def written_domain(domain: Domain) -> tuple[int | list[str], list[Any] | None]:
    """A size or a list of words, and the true values unless that says them."""
    if domain.values == range(len(domain)):
        return len(domain), None
    values = [_plain(value) for value in domain]
    if len(set(values)) < len(values):
        raise ModelError(f"the values {domain} cannot be told apart as text")
    if all(type(value) is int and value == index for index, value in enumerate(values)):
        return len(values), None
    if not all(isinstance(value, str) for value in values):
        return len(values), values
    words = respelled(values, {})
    return words, None if words == values else values


def _word(name: str) -> str:
    word = _UNSAFE.sub("_", name.translate(_BRACKETS))
    return f"_{word}" if re.match(r"-?[0-9]|$", word) else word


def _plain(value: Value) -> Any:
    """The value if JSON can hold it, and otherwise its text."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    return value if isinstance(value, str | int | None) else str(value)


def _tupled(value: Any, depth: int) -> Any:
    """Lists become tuples. Anything that no value can be is a `TypeError`."""
    if isinstance(value, dict) or (isinstance(value, list) and depth < 0):
        raise TypeError
    return tuple([_tupled(item, depth - 1) for item in value]) if isinstance(value, list) else value
