"""`python -m berge` is the `berge` command."""

from berge.cli import main

if __name__ == "__main__":
    main()
