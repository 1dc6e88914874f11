"""The built-in example is sound data."""

from hyeto.cli.study import show_example
from hyeto.core.settings import Settings
from tests.support.in_process import local_api


def test_the_example_has_no_warning(tmp_path):
    with local_api(data_dir=tmp_path) as api:
        show_example(Settings(data_dir=tmp_path, database_url=None))
        for collection in ("studies", "event-sets", "models", "classifications"):
            (job,) = api.read(collection)["items"]
            assert api.read(f"{collection}/{job['id']}")["warnings"] == [], collection
