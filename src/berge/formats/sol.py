"""toulbar2's .sol: one line that gives each variable its value."""

import re
from collections.abc import Sequence

from berge.core.errors import FormatError, ModelError
from berge.core.output import Output, write_atomically
from berge.core.variables import Value, Variable
from berge.formats.source import Input, Source
from berge.formats.tokens import quoted
from berge.model import Model
from berge.result import Result

_Words = Sequence[re.Match[bytes]]
_INDEX = re.compile(r"[0-9]{1,18}")


def read_solution(path: Input, model: Model, *, partial: bool = False) -> dict[str, Value]:
    """The values in a file, by variable name.

    The file lists each variable's value in order, by index or by name; or it holds
    `variable=value` pairs in any order, which may leave variables out if `partial`.
    """
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    source = Source.load(path, limits=model.limits)
    words = list(re.finditer(rb"\S+", source.text))
    by_name = bool(words) and b"=" in words[0][0]
    solution = _by_name(source, words, model) if by_name else _in_order(source, words, model.scope)
    missing = [] if partial else [x for x in model.scope if x.name not in solution]
    if missing:
        raise source.error(words[-1].start(), f"no value is given to {missing[0]}")
    return solution


def write_solution(result: Result, path: Output) -> None:
    """Writes the index of each variable's value, in the model's order."""
    if not isinstance(result, Result):
        raise ModelError(f"result must be a berge.Result, not {result!r}")
    assignment = result.assignment
    if assignment is None:
        raise ModelError(f"there is no solution to write: the status is {result.status}")
    line = " ".join([str(x.index(value)) for x, value in assignment.items()])
    write_atomically(path, f"{line}\n".encode())


def _in_order(source: Source, words: _Words, scope: Sequence[Variable]) -> dict[str, Value]:
    if not words and scope:
        raise FormatError(source.name, None, "the file is empty")
    cause = f"there are {len(words)} values for {len(scope)} variables"
    if len(words) < len(scope):
        raise source.error(words[-1].start(), cause)
    # toulbar2 ends the line with the values of its own auxiliary variables.
    if len(words) > len(scope) and len(source.text.strip().splitlines()) > 1:
        raise source.error(words[len(scope)].start(), f"{cause}; a file holds one solution")
    return {
        x.name: _value(source, word, x, word[0].decode())
        for x, word in zip(scope, words, strict=False)
    }


def _by_name(source: Source, words: _Words, model: Model) -> dict[str, Value]:
    variables = {x.name: x for x in model.scope}
    solution = {}
    for word in words:
        name, equals, value = word[0].decode().rpartition("=")
        if not equals:
            raise source.error(word.start(), f"expected variable=value, found {quoted(value)}")
        if name in solution:
            raise source.error(word.start(), f"{name} is given a value twice")
        if name in variables:
            solution[name] = _value(source, word, variables[name], value)
        elif not name.startswith("#"):  # one of toulbar2's auxiliary variables
            raise source.error(word.start(), f"{quoted(name)} is not a variable of the problem")
    return solution


def _value(source: Source, word: re.Match[bytes], variable: Variable, text: str) -> Value:
    domain = variable.domain
    if not _INDEX.fullmatch(text):
        if text in domain:
            return domain[variable.index(text)]
        for value in () if domain.values == range(len(domain)) else domain:
            if str(value) == text:
                return value
    # Values without names answer to v0, v1, ...
    index = text.removeprefix("v") if isinstance(domain.values, range) else text
    if _INDEX.fullmatch(index) and int(index) < len(domain):
        return domain[int(index)]
    raise source.error(
        word.start(),
        f"{quoted(text)} is neither a value of {variable} nor an index from 0 to {len(domain) - 1}",
    )
