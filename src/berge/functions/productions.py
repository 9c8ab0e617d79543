"""The rules of a context-free grammar, read from data or from text."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from berge.core.costs import Exact, digits_of, exact
from berge.core.errors import ModelError
from berge.core.variables import Value

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<comment>\#.*) | (?P<arrow>->|→) | (?P<bar>\|) | (?P<end>;)
        | \[(?P<cost>[^\]]*)\] | (?P<quoted>"[^"]*"|'[^']*')
        | (?P<word>(?!')(?:(?!->)[^\s|;\[\]"\#→])+) | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_DECIMAL = re.compile(r"[-+]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})")


class Rule(NamedTuple):
    """A symbol that heads some rule is a non-terminal. Any other stands for itself."""

    head: Hashable
    body: tuple[Hashable, ...]
    cost: Exact


@dataclass(frozen=True)
class Name:
    """A non-terminal of a text, kept apart from the value that is spelt the same."""

    text: str


class _Token(NamedTuple):
    kind: str
    text: str
    line: int

    def error(self, cause: str) -> ModelError:
        return ModelError(f"rules, line {self.line}: {cause}")


def from_rows(rows: Iterable[Sequence[Any]], values: Sequence[Value]) -> list[Rule]:
    if not isinstance(rows, Iterable):
        raise ModelError(f"rules must be a text or a list of rules, not {rows!r}")
    rules, taken = [_from_row(row) for row in rows], set(values)
    for rule in rules:
        if rule.head in taken:
            raise ModelError(f"{rule.head!r} heads a rule, so it cannot be a value as well")
    return rules


def _from_row(row: Any) -> Rule:
    try:
        head, body = row[:2]
        (cost,) = row[2:] or [0]
        well_formed = isinstance(body, list | tuple)
        hash((head, *body))
    except (TypeError, ValueError, LookupError):
        well_formed = False
    if not well_formed:
        raise ModelError(
            "a rule must be (head, body) or (head, body, cost), where the body is a list of "
            f"hashable symbols, not {row!r}"
        )
    cost = exact(cost, "a rule's cost")
    digits_of(cost, "a rule's cost")
    return Rule(head, tuple(body), cost)


def from_text(text: str, values: Sequence[Value]) -> list[Rule]:
    """Reads lines such as `S -> "(" S ")" S [2] | ε`."""
    alternatives = list(_alternatives(text))
    heads = {head for head, _ in alternatives}
    spelt: dict[str, list[Value]] = {}
    for value in values:
        spelt.setdefault(str(value), []).append(value)

    def symbol(token: _Token) -> Hashable:
        if token.kind not in ("word", "quoted"):
            shown = f"[{token.text}]" if token.kind == "cost" else token.text
            raise token.error(f"{shown} is out of place")
        if token.kind == "word" and token.text in heads:
            return Name(token.text)
        word = token.text[1:-1] if token.kind == "quoted" else token.text
        if len(spelt.get(word, ())) > 1:
            raise token.error(f"several values are spelt {word}; give the rules as a list")
        if word not in spelt and token.kind == "word" and values:
            raise token.error(f"{word} heads no rule and is not a value; quote it if it is meant")
        return spelt.get(word, [word])[0]  # type: ignore[no-any-return]

    rules = []
    for head, tokens in alternatives:
        cost = _cost(tokens.pop()) if tokens and tokens[-1].kind == "cost" else 0
        body = [symbol(token) for token in tokens if token.text != "ε"]
        rules.append(Rule(Name(head), tuple(body), cost))
    return rules


def _alternatives(text: str) -> Iterator[tuple[str, list[_Token]]]:
    head = None
    for statement in _statements(text):
        first = statement[0]
        if [token.kind for token in statement[:2]] == ["word", "arrow"]:
            head, statement = first.text, statement[1:]
        elif head is None or first.kind != "bar":
            raise first.error("a rule must start with a name and ->")
        bodies: list[list[_Token]] = [[]]
        for token in statement[1:]:
            if token.kind == "bar":
                bodies.append([])
            else:
                bodies[-1].append(token)
        yield from ((head, body) for body in bodies)


def _statements(text: str) -> Iterator[list[_Token]]:
    for number, line in enumerate(text.splitlines(), 1):
        statements: list[list[_Token]] = [[]]
        for match in _TOKEN.finditer(line):
            kind = str(match.lastgroup)
            if kind == "end":
                statements.append([])
            elif kind != "comment":
                statements[-1].append(_Token(kind, match[kind], number))
        yield from filter(None, statements)


def _cost(token: _Token) -> Exact:
    text = token.text.strip()
    if text == "inf":
        return math.inf
    if not _DECIMAL.fullmatch(text):
        raise token.error(f"a cost must be a decimal number or inf, not [{token.text}]")
    return exact(Fraction(text))
