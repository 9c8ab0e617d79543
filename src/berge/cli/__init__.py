"""The `berge` command: arguments, progress and printing, one command a file.

The commands import the solver inside their functions, so that `--help` does not wait for NumPy.
"""

import gc
import io
import os
import sys
import warnings

from berge.core.errors import BergeError, OptionError

AUDIT_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main() -> None:
    # Nothing here multiplies matrices, and starting a pool of threads for it slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large model is millions of objects that all stay alive; collecting often only rescans them.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the locale cannot spell
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        from berge.cli.app import app, check_command

        check_command(sys.argv[1:])
        app(prog_name="berge")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except (BergeError, MemoryError) as error:
        print(f"error: {_cause(error)}", file=sys.stderr)
        sys.exit(BAD_INPUT)


def _cause(error: BergeError | MemoryError) -> str:
    if isinstance(error, OptionError):
        return f"--{error.option.replace('_', '-')} {error.cause}"
    return str(error) if isinstance(error, BergeError) else "the problem does not fit in memory"
