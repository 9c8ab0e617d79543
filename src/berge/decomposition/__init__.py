"""Definition 1 and Theorem 1: checking a decomposition, and relaxing one."""
