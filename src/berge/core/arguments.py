"""Checks that many arguments share."""

from collections.abc import Collection
from numbers import Integral

from berge.core.errors import OptionError


def check_choice(argument: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(argument, f"must be one of {', '.join(choices)}; not {value!r}")


def check_count(argument: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise OptionError(argument, f"must be a whole number, {least} or more, not {value!r}")
