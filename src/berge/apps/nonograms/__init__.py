"""Nonograms, in black and white or in colour."""

from berge.apps.nonograms.model import build_model, forbid, forced, grid_of
from berge.apps.nonograms.reading import read_puzzle

__all__ = ["build_model", "forbid", "forced", "grid_of", "read_puzzle"]
