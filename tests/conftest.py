import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from contextlib import closing, nullcontext

import numpy as np
import pytest
from hypothesis import settings

from hyeto.core.settings import Settings
from hyeto.jobs.runtime import Runtime
from hyeto.storage.schema import migrate
from tests.support.data import stormy_record
from tests.support.stack import running, throwaway_database

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(
    scope="session",
    params=[
        pytest.param(mode, marks=pytest.mark.xdist_group(mode))
        for mode in ("embedded", "production")
    ],
)
def stack(request, tmp_path_factory):
    with running(request.param, tmp_path_factory.mktemp(request.param), max_upload_mb=20) as stack:
        yield stack


@pytest.fixture(scope="session")
def api(stack):
    return stack.api


@pytest.fixture(scope="session")
def gauge(api):
    return api.load(stormy_record(), name="Twenty years", region="South")


@pytest.fixture(scope="session")
def study(api, gauge):
    return api.compute("studies", gauge_id=gauge, seed=1)["result"]


@pytest.fixture(scope="session")
def preset(api):
    return api.compute("models", preset="hong-kong")["id"]


@pytest.fixture(params=["sqlite", "postgres"])
def place(request, tmp_path):
    """Settings for an empty database of each kind."""
    with throwaway_database() if request.param == "postgres" else nullcontext() as url:
        yield {"data_dir": tmp_path, "database_url": url}


@pytest.fixture
def runtime(place):
    runtime = Runtime.open(Settings(**place, broker_url=None))
    with closing(runtime.database):
        migrate(runtime.database)
        yield runtime
