"""Variables, cost arithmetic and errors: what every other layer is built from."""
