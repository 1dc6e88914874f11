"""The `hyeto` command. Each command imports what it needs when it runs, so --help is quick."""

import os
import sys

from hyeto.cli.streams import forgiving


def main() -> None:
    # One thread a process: workers are the unit of parallelism. This must precede NumPy's import.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Otherwise glibc reserves 64 MB for each thread of a worker, which counts against `ulimit -v`.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    sys.stdout, sys.stderr = forgiving(sys.stdout), forgiving(sys.stderr)

    from pydantic import ValidationError

    from hyeto.cli.commands import app
    from hyeto.core.errors import Refusal

    try:
        app()
    except Refusal as refusal:
        sys.exit(f"hyeto: {refusal}")
    except ValidationError as error:
        prefix = "HYETO_" if error.title == "Settings" else ""
        for fault in error.errors():
            name = ".".join(map(str, fault["loc"]))
            print(
                f"hyeto: {prefix}{name.upper() if prefix else name}: {fault['msg']}",
                file=sys.stderr,
            )
        sys.exit(2)
