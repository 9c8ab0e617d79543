"""Regular expressions over the user's own values. docs/patterns.md gives the syntax."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from berge.automata.graph import Graph
from berge.automata.minimise import minimised
from berge.automata.names import Names
from berge.automata.positions import Fragment, Positions
from berge.core.costs import digits_of, exact
from berge.core.errors import ModelError
from berge.core.limits import Limits, TooLarge
from berge.core.variables import Value

_TOKEN = re.compile(
    r"""(?P<word> -?[0-9]+\.[0-9]+ | -?\w+(?:--?\w+)* )
      | (?P<quoted> '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" )
      | (?P<repeat> [*+?] | \{\s*[0-9]+\s*(?:,\s*[0-9]*\s*)?\} | \{\s*,\s*[0-9]+\s*\} )
      | (?P<cost> :\s*-?[0-9]{1,99}(?:\.[0-9]{1,99})?(?!\w|\.[0-9]) )
      | (?P<sign> \[\s*\^ | \S )""",
    re.VERBOSE | re.DOTALL,
)
_SHORTHANDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_STRAYS = {
    "{": "a repeat is written {2}, {2,5}, {2,} or {,5}",
    ":": "a cost is written :3 or :-0.5",
    "'": "this quote is never closed",
    '"': "this quote is never closed",
    "]": "this ] closes nothing",
}


def compile_pattern(
    pattern: str, values: Sequence[Value], limits: Limits
) -> tuple[Graph, list[int]]:
    """A small automaton for the pattern, and the label by which it reads each value."""
    parser = _Parser(pattern, values, limits)
    try:
        graph, labels = parser.positions.graph(parser.parse())
    except ModelError as error:
        raise type(error)(_located(pattern, parser.at, str(error))) from None
    return minimised(graph), labels


@dataclass
class _Group:
    """An open parenthesis, or the whole pattern."""

    at: int
    mark: tuple[int, int]
    choices: list[Fragment] = field(default_factory=list)
    sequence: Fragment = field(default_factory=Fragment)


class _Parser:
    def __init__(self, pattern: str, values: Sequence[Value], limits: Limits) -> None:
        self.positions, self._limits = Positions(len(values), limits), limits
        self.at = 0
        """The place in the pattern that an error is about."""
        self._tokens = _TOKEN.finditer(pattern)
        self._next = next(self._tokens, None)
        self._names, self._all = Names(values), frozenset(range(len(values)))

    def parse(self) -> Fragment:
        groups = [_Group(0, self.positions.mark())]
        for kind, text in self._read():
            mark = self.positions.mark()
            if text == "(":
                self._limits.check("nesting", len(groups), "the depth of parentheses")
                groups.append(_Group(self.at, mark))
                continue
            if text == "|":
                groups[-1].choices.append(groups[-1].sequence)
                groups[-1].sequence = Fragment()
                continue
            if text != ")":
                item = self.positions.symbol(self._symbols(kind, text))
            elif len(groups) > 1:
                mark, item = groups[-1].mark, self._closed(groups.pop())
            else:
                raise ModelError("this ) closes nothing")
            item = self._suffixed(item, mark)
            groups[-1].sequence = self.positions.then(groups[-1].sequence, item)
        if len(groups) > 1:
            self.at = groups[-1].at
            raise ModelError("this ( is never closed")
        return self._closed(groups[0])

    def _read(self, *kinds: str) -> Iterator[tuple[str, str]]:
        """Takes tokens, for as long as they are of these kinds if any are given."""
        while (token := self._next) and (not kinds or token.lastgroup in kinds):
            self._next = next(self._tokens, None)
            self.at = token.start()
            yield str(token.lastgroup), token.group()

    def _closed(self, group: _Group) -> Fragment:
        return self.positions.either([*group.choices, group.sequence])

    def _symbols(self, kind: str, text: str) -> frozenset[int]:
        if text == ".":
            return self._all
        if text.startswith("["):
            listed = self._class()
            return self._all - listed if text.endswith("^") else listed
        if kind in ("repeat", "cost"):
            raise ModelError(f"{text} must follow a value, a class or a group")
        return self._value(kind, text)

    def _value(self, kind: str, text: str) -> frozenset[int]:
        if kind == "word":
            return self._names.value(text, quoted=False)
        if kind == "quoted":
            return self._names.value(re.sub(r"(?s)\\(.)", r"\1", text[1:-1]), quoted=True)
        raise ModelError(_STRAYS.get(text, f"unexpected {text}; quote a value with punctuation"))

    def _class(self) -> frozenset[int]:
        opened, members = self.at, set[int]()
        for kind, text in self._read():
            if text == "]":
                if not members:
                    raise ModelError("a class must list at least one value")
                return frozenset(members)
            if kind == "word":
                members |= self._names.value_or_range(text)
            elif text != ",":
                members |= self._value(kind, text)
        self.at = opened
        raise ModelError("this [ is never closed")

    def _suffixed(self, item: Fragment, mark: tuple[int, int]) -> Fragment:
        previous = None
        for kind, text in self._read("repeat", "cost"):
            if kind == previous:
                # Elsewhere `a+?` is a lazy `a+`, which is not `(a+)?`.
                raise ModelError(f"a {kind} of a {kind} needs parentheses")
            previous = kind
            if kind == "repeat":
                item = self.positions.repeat(item, mark, *_counts(text, self._limits))
            elif item.nullable:
                raise ModelError(
                    "what has a cost must match at least one value: write a:1* to charge each a, "
                    "or a+:1? to charge the run"
                )
            else:
                cost = exact(Decimal(text[1:].strip()))
                digits_of(cost)
                item = item.priced(cost)
        return item


def _counts(text: str, limits: Limits) -> tuple[int, int | None]:
    if text in _SHORTHANDS:
        return _SHORTHANDS[text]
    numbers = [Decimal(part) if part.strip() else None for part in text[1:-1].split(",")]
    least, most = numbers[0] or 0, numbers[-1]
    if max(least, most or 0) > limits.repeats:
        raise TooLarge(limits.refusal("repeats", "the count of this repeat"))
    if most is not None and least > most:
        raise ModelError(f"{text} has its limits the wrong way round")
    return int(least), None if most is None else int(most)


def _located(pattern: str, at: int, cause: str) -> str:
    """The cause, then the text round the fault with a caret under it."""
    start = pattern.rfind("\n", 0, at) + 1
    line, column = pattern[start:].partition("\n")[0].replace("\t", " "), at - start
    place = f"column {column + 1}"
    if "\n" in pattern:
        number = pattern.count("\n", 0, at) + 1
        place = f"line {number}, {place}"
    left = max(0, column - 50)
    return f"pattern, {place}: {cause}\n  {line[left : column + 30]}\n  {' ' * (column - left)}^"
