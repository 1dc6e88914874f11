import platform
import sys

import pytest
from packaging.requirements import Requirement

from hyeto.formats.writers import dss
from tests.support.client import problem
from tests.support.data import ROOT, series_of
from tests.support.in_process import local_api


@pytest.mark.parametrize(
    ("system", "machine", "has_build"),
    [
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
        ("linux", "aarch64", False),
        ("win32", "ARM64", False),
        ("darwin", "x86_64", False),
        ("darwin", "arm64", False),
    ],
)
def test_the_library_is_installed_with_the_service_where_it_has_a_build(system, machine, has_build):
    locked = map(Requirement, (ROOT / "requirements.lock").read_text().splitlines())
    (library,) = [each for each in locked if each.name == "hecdss"]
    assert (
        library.marker.evaluate({"sys_platform": system, "platform_machine": machine}) is has_build
    )


@pytest.mark.slow
@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="no build")
def test_a_library_that_is_installed_but_does_not_load_is_refused(tmp_path, monkeypatch):
    with local_api(data_dir=tmp_path) as api:
        path = f"gauges/{api.load(series_of([0, 1.5]))}/export?format=dss"
        with monkeypatch.context() as elsewhere:
            # The package looks for its library in the working folder first.
            (tmp_path / "libhecdss.so").write_text("A build for another machine.")
            elsewhere.chdir(tmp_path)
            dss._library_loads.cache_clear()
            refused = api.get(path)
        dss._library_loads.cache_clear()
        assert "x86-64 Linux or Windows" in problem(refused, 422)["detail"]
        assert api.get(f"{path}&name=again").content.startswith(b"ZDSS")
