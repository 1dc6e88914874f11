from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from hyeto.cli.commands import app as command_line
from hyeto.core.errors import Refusal
from hyeto.formats.writers.plain import write_plain
from tests.support.client import problem
from tests.support.data import series_of
from tests.support.in_process import local_api
from tests.support.stack import throwaway_database

PRESET = {"preset": "hong-kong"}


def test_a_retried_post_gives_the_same_resource(place):
    def post(path, key, **body):
        return api.post(path, headers={"Idempotency-Key": key}, **body)

    with local_api(**place) as api:
        with ThreadPoolExecutor(4) as pool:
            made = list(pool.map(lambda _: post("models", "1", json=PRESET).json()["id"], range(4)))
        assert [job["id"] for job in api.read("jobs")["items"]] == list(set(made))
        assert "different" in problem(post("models", "1", json=PRESET | {"seed": 1}), 422)["detail"]
        (gauge,) = {post("gauges", "2", json={"name": "G"}).json()["id"] for _ in range(2)}
        path, file = f"gauges/{gauge}/imports", write_plain(series_of([0, 1]))
        assert len({post(path, "3", content=file).json()["id"] for _ in range(2)}) == 1
        problem(post(path, "3", content=file + b"\n"), 422)


def test_too_much_work_and_too_large_a_body_are_refused(tmp_path):
    with local_api(data_dir=tmp_path, max_queued_jobs=2, max_body_mb=1) as api:
        model = api.compute("models", **PRESET)["id"]
        storms = {"model_id": model, "depth_mm": 1, "duration_minutes": 1440, "step_minutes": 1}
        assert "1,000,000 values" in api.refusal("design-storms", **storms, count=1000)["detail"]
        answers = [api.post("models", json=PRESET) for _ in range(3)]
        assert [each.status_code for each in answers] == [202, 202, 429]
        problem(api.post(f"gauges/{api.gauge()}/imports", content=b"rain"), 429)
        assert answers[2].headers["retry-after"]
        problem(api.post("models", content=b" " * (2**20 + 1)), 413)
        problem(api.post("models", content=iter([b" " * 2**19] * 3)), 413)
        metrics = api.get("http://localhost/metrics").text
        assert 'hyeto_jobs{kind="models",status="queued"} 2.0' in metrics
        assert 'route="create_models",status="429"} 1.0' in metrics


def test_the_copy_command_moves_an_embedded_store_to_postgres_and_back(tmp_path):
    def copy(to, **source):
        settings = {"DATA_DIR": str(tmp_path), "DATABASE_URL": ""} | source
        environment = {f"HYETO_{name}": value for name, value in settings.items()}
        CliRunner().invoke(command_line, ["copy", to], env=environment, catch_exceptions=False)

    def everything(api):
        return api.read("gauges"), api.read("jobs"), api.read(f"gauges/{gauge}/series")

    with local_api(data_dir=tmp_path) as api, throwaway_database() as url:
        gauge = api.load(series_of([0, 1.5, float("nan")]))
        copy(url)
        copy(str(tmp_path / "backup"), DATABASE_URL=url)
        with local_api(database_url=url) as moved, local_api(data_dir=tmp_path / "backup") as back:
            assert everything(api) == everything(moved) == everything(back)
        with pytest.raises(Refusal, match="already holds data"):
            copy(url)
