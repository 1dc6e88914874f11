"""`hyeto serve` in several processes."""

import re
import signal

import httpx
import psutil
import pytest

from tests.support.client import until
from tests.support.stack import Stack, throwaway_database

pytestmark = pytest.mark.slow


def serving(stack):
    """The API's processes that have started, and still live."""
    started = map(int, re.findall(r"Started server process \[(\d+)]", stack.log("api")))
    return [psutil.Process(pid) for pid in started if psutil.pid_exists(pid)]


def answered_by(stack, process, path):
    """Only the process that is not suspended can take the connection."""
    others = [other for other in serving(stack) if other != process]
    for other in others:
        other.suspend()
    try:
        return httpx.get(f"{stack.url}{path}", timeout=60, trust_env=False)
    finally:
        for other in others:
            other.resume()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_processes_share_their_workers_and_metrics_and_end_together(ending, tmp_path):
    with (
        throwaway_database() as url,
        Stack(tmp_path, database_url=url, api_processes=2, workers=1) as stack,
    ):
        stack.start("api")
        until(lambda: len(serving(stack)) == 2)
        if ending == signal.SIGTERM:
            model = stack.api.compute("models", preset="hong-kong")["id"]
            for process in serving(stack):
                assert process.children() == []
                assert answered_by(stack, process, f"/v1/models/{model}").is_success
            counted = 'hyeto_request_seconds_count{method="GET",route="read_models",status="200"} 2'
            for process in serving(stack):
                until(lambda p=process: counted in answered_by(stack, p, "/metrics").text)
            (dead := serving(stack)[0]).kill()
            until(lambda: len(alive := serving(stack)) == 2 and dead not in alive)
            assert counted in answered_by(stack, serving(stack)[-1], "/metrics").text

        supervisor = stack.processes["api"]
        family = psutil.Process(supervisor.pid).children(recursive=True)
        supervisor.send_signal(ending)
        assert supervisor.wait(90) == (-ending if ending == signal.SIGKILL else 0)
        until(lambda: all(map(has_ended, family)))
        assert "Traceback" not in stack.log("api")
