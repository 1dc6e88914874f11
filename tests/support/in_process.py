"""The API in the test's own process, with no workers: the test says when jobs run."""

from contextlib import closing, contextmanager

from starlette.testclient import TestClient

from hyeto.core.settings import Settings
from hyeto.jobs.dispatch import QUEUES
from hyeto.jobs.runtime import Runtime
from hyeto.main import create_app
from hyeto.storage.queues import next_job
from hyeto.storage.schema import migrate
from hyeto_workers.running import run_job
from tests.support.client import Calls


class LocalApi(Calls, TestClient):
    """Whatever would be waited for is run first."""

    def run_queued(self):
        runtime = self.app.state.runtime
        while True:
            with runtime.database.read() as session:
                job_id = next_job(session, QUEUES)
            if job_id is None:
                return
            run_job(runtime, job_id, "test")

    def request(self, method, url, **options):
        if "Prefer" not in (options.get("headers") or {}):
            return super().request(method, url, **options)
        answer = super().request(method, url, **options | {"headers": None})
        self.run_queued()
        if answer.is_error:
            return answer
        done = self.get(answer.headers["location"].removeprefix("/v1/"))
        done.status_code = answer.status_code
        return done


@contextmanager
def local_api(client=("127.0.0.1", 1), **settings):
    settings = Settings(**{"database_url": None, "broker_url": None} | settings)
    app = create_app(settings)
    app.state.runtime = runtime = Runtime.open(settings)
    with closing(runtime.database):
        migrate(runtime.database)
        yield LocalApi(app, "http://localhost/v1", client=client, follow_redirects=False)
