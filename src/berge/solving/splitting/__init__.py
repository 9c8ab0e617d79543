"""Solves a model as many subproblems, which can go to a cluster and be saved in a checkpoint."""
