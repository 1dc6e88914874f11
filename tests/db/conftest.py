from contextlib import closing, nullcontext

import pytest

from hyeto.db.schema import migrate
from hyeto.jobs.runtime import Runtime
from hyeto.settings import Settings
from tests.support.stack import throwaway_database


@pytest.fixture(params=["sqlite", "postgres"])
def runtime(request, tmp_path):
    with throwaway_database() if request.param == "postgres" else nullcontext() as url:
        runtime = Runtime.open(Settings(data_dir=tmp_path, database_url=url, broker_url=None))
        with closing(runtime.database):
            migrate(runtime.database)
            yield runtime
