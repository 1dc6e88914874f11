"""`hyeto study` as a whole process, in turns with the release in HYETO_EARLIER_DIR."""

import os
import statistics
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from benchmarks.measure import earlier_environment, report
from tests.support.data import record_path
from tests.support.stack import clean_environment

_TURNS = 5
_MISTAKES = [
    ("--metod", "recommended"),
    ("--method", "recomended"),
    ("--model", "events"),
    ("--durations", "1h"),
    ("--read", "units=in"),
    ("--json", "no-folder/results.json"),
]


def _timed(folder, arguments, variables, status):
    """The wall and processor seconds of one run. Python's compiled files are kept in `folder`."""
    path = record_path("us_ri_providence_1h").resolve()
    command = [sys.executable, "-m", "hyeto", "study", path, "--seed", "1", *arguments]
    environment = clean_environment() | variables | {"PYTHONPYCACHEPREFIX": folder}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    used, started = sum(os.times()[2:4]), time.perf_counter()
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    assert ran.returncode == status, ran.stderr.decode()
    return time.perf_counter() - started, sum(os.times()[2:4]) - used


def _in_turns(folder, arguments, releases, status=0):
    """Each release's median wall and processor seconds, after a turn that fills the caches."""
    turns = [
        [_timed(folder, arguments, variables, status) for variables in releases]
        for _ in range(1 + _TURNS)
    ]
    return [
        [statistics.median(times) for times in zip(*runs, strict=True)]
        for runs in zip(*turns[1:], strict=True)
    ]


def main():
    earlier = earlier_environment()
    with TemporaryDirectory() as folder:
        (wall, processor), *others = _in_turns(folder, [], [{}, earlier] if earlier else [{}])
        report("Providence: hyeto study", wall, "s")
        report("  processor time", processor, "s")
        for earlier_wall, earlier_processor in others:
            report("Providence: the earlier release's", earlier_wall, "s")
            report("  processor time", earlier_processor, "s")
            report("  ratio of wall times", earlier_wall / wall, "", at_least=2)
        for mistake in _MISTAKES:
            ((wall, _),) = _in_turns(folder, mistake, [{}], 1 if "--json" in mistake else 2)
            report(f"Refusing {' '.join(mistake)}", wall, "s", at_most=1)
