"""Checking a decomposition (Definition 1), relaxing one (Theorem 1), and nesting a model."""
