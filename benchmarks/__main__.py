"""Run the named benchmarks, or all of them. The real records are in HYETO_SHARED_DIR."""

import argparse
import importlib
import os
import sys

NAMES = [
    "study",
    "command",
    "imports",
    "tables",
    "accuracy",
    "coverage",
    "frequent",
    "regions",
    "minutes",
    "screening",
    "false_alarms",
    "floods",
    "design_floods",
    "model_intervals",
    "pulse",
    "scaling",
    "runoff",
    "reading",
    "kept",
    "load",
    "sizing",
    "limits",
    "fuzz",
]

os.environ |= {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()!r}")

from tests.support.data import SHARED  # noqa: E402

if not (SHARED / "data").is_dir():
    sys.exit("The benchmarks need the real records: set HYETO_SHARED_DIR.")
for name in names:
    print(f"\n== {name}", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
