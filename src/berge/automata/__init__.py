"""Weighted automata and their relaxations."""
