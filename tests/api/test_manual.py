"""The manual's commands and requests, run as they stand."""

import json
import re
import subprocess
import sys

from hyeto.core.settings import Settings
from hyeto.formats.writers.plain import write_plain
from tests.support.data import ROOT, stormy_record
from tests.support.stack import clean_environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[1]


def run(command, stack, folder):
    environment = clean_environment() | {"HYETO": stack.url, "no_proxy": "*"}
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def test_the_walk_with_curl(stack, tmp_path):
    (tmp_path / "rain.csv").write_bytes(write_plain(stormy_record(8, seed=2)))
    total = run(["bash", "-euo", "pipefail", "-c", block("api.md", "bash")], stack, tmp_path)
    assert round(float(total)) == round(stormy_record(8, seed=2).depth_mm.sum())
    assert (tmp_path / "table.csv").read_text().startswith("duration_minutes,")
    assert "[TIMESERIES]" in (tmp_path / "storm.inp").read_text()


def test_the_python_client(stack, tmp_path):
    (tmp_path / "rain.csv").write_bytes(write_plain(stormy_record(8, seed=2)))
    examples = re.findall("```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.S)
    script = "".join(examples).replace("http://127.0.0.1:8000", stack.url)
    assert "return_period_years" in run([sys.executable, "-c", script], stack, tmp_path)
    assert "[TIMESERIES]" in (tmp_path / "storm.inp").read_text()
    assert (tmp_path / "table.xlsx").read_bytes().startswith(b"PK")


def test_the_example_requests(api):
    assert api.compute("models", **json.loads(block("models.md", "json")))["warnings"] == []
    posted = api.compute("ddf-tables", **json.loads(block("design-storms.md", "json")))
    assert posted["result"]["intensity_mm_per_hour"][0] == [90, 150]


def test_every_link_leads_to_a_page_and_every_setting_is_described():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
    operations = (ROOT / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in operations] == []
