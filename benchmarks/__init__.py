"""Times Berge beside other solvers, and repeats the paper's experiments: `python -m benchmarks`."""
