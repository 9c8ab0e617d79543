"""Shift scheduling, as in the instances of Curtois and Qu."""

from berge.apps.rostering.model import build_model, roster_of
from berge.apps.rostering.reading import read_ward
from berge.apps.rostering.review import Review
from berge.apps.rostering.sheet import read_roster

__all__ = ["Review", "build_model", "read_roster", "read_ward", "roster_of"]
