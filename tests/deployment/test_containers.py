"""What can be shown without a Docker engine. The API tests run the services' own commands."""

import re
import shutil
import subprocess

import pytest
import redis

from hyeto.core.settings import Settings
from tests.support.client import until
from tests.support.data import ROOT
from tests.support.stack import BIN, COMPOSE, clean_environment, free_port, unavailable


def test_the_compose_file_follows_the_specification():
    command = [BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec"]
    checked = subprocess.run(
        [*command, ROOT / "docker-compose.yml"], capture_output=True, text=True
    )
    assert checked.returncode == 0, checked.stdout


def test_only_the_api_is_exposed_and_every_service_is_watched():
    assert [name for name, service in COMPOSE.items() if "ports" in service] == ["api"]
    assert all("healthcheck" in service and service["volumes"] for service in COMPOSE.values())
    assert ":?" in COMPOSE["postgres"]["environment"]["POSTGRES_PASSWORD"]


def test_the_image_copies_only_what_exists_and_does_not_run_as_root():
    lines = [line.split() for line in (ROOT / "Dockerfile").read_text().splitlines() if line]
    sent = (ROOT / ".dockerignore").read_text().split()
    for words in lines:
        if words[0] == "COPY" and not words[1].startswith("--from"):
            assert all((ROOT / name).exists() and f"!{name}" in sent for name in words[1:-1])
    assert [words[1] for words in lines if words[0] == "USER"] == ["10001"]


def test_each_running_service_passes_its_own_health_check(stack):
    for service in stack.processes:
        _, *command = COMPOSE[service]["healthcheck"]["test"]
        assert subprocess.run(command, env=stack.environment(service)).returncode == 0, service


@pytest.mark.parametrize("setting", ["port", "alive_file"])
def test_the_health_check_fails_where_nothing_runs(tmp_path, setting):
    environment = clean_environment(**{setting: free_port()})
    assert subprocess.run(["hyeto", "healthcheck"], env=environment, cwd=tmp_path).returncode == 1


def test_the_redis_command_starts_a_broker_that_never_evicts(tmp_path):
    if not shutil.which("redis-server"):
        unavailable("redis-server is not installed")
    port = free_port()
    command = [*COMPOSE["redis"]["command"], "--bind", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            ping = ["redis-cli", "-p", str(port), "ping"]
            until(lambda: b"PONG" in subprocess.run(ping, capture_output=True).stdout)
            policy = redis.Redis("127.0.0.1", port).config_get("maxmemory-policy")
        finally:
            server.kill()
    assert policy == {"maxmemory-policy": "noeviction"}


FIXED_IN_CONTAINERS = {
    "DATA_DIR": "It is the volume.",
    "DATABASE_URL": "It names the file's own Postgres.",
    "BROKER_URL": "It names the file's own Redis.",
    "HOST": "A container must listen on all its addresses.",
    "PORT": "It moves the published port, and not the container's.",
    "ALIVE_FILE": "The health check depends on it.",
}
ONLY_FOR_THE_API = {"API_PROCESSES", "ADMIN_KEY", "CORS_ORIGINS"}
SETTINGS = {name.upper() for name in Settings.model_fields}


@pytest.mark.parametrize("service", ["api", "worker", "short-worker", "beat"])
def test_compose_passes_on_every_setting(service):
    environment = COMPOSE[service]["environment"]
    expected = SETTINGS - FIXED_IN_CONTAINERS.keys()
    expected -= set() if service == "api" else ONLY_FOR_THE_API
    expected -= {"WORKERS"} if service == "short-worker" else set()
    passed = {
        name.removeprefix("HYETO_")
        for name, value in environment.items()
        if name.startswith("HYETO_") and re.fullmatch(rf"\$\{{{name}:(-|\?.+)\}}", value)
    }
    lines = [f"HYETO_{name}: ${{HYETO_{name}:-}}" for name in sorted(expected - passed)]
    assert not lines, "\n".join(["docker-compose.yml lacks:", *lines])
    assert passed - expected == set()


def test_compose_passes_on_the_published_port_and_the_proxys_address():
    assert COMPOSE["api"]["ports"] == ["127.0.0.1:${HYETO_PORT:-8000}:8000"]
    assert COMPOSE["api"]["environment"]["FORWARDED_ALLOW_IPS"].startswith("${FORWARDED_ALLOW_IPS:")


def test_a_setting_that_is_passed_on_empty_has_its_default(monkeypatch):
    for name in SETTINGS:
        monkeypatch.delenv(f"HYETO_{name}", raising=False)
    defaults = Settings()
    for name in SETTINGS:
        monkeypatch.setenv(f"HYETO_{name}", "")
    assert Settings() == defaults


def test_the_manual_lists_every_setting():
    section = (
        (ROOT / "docs" / "operations.md").read_text().split("## Settings")[1].split("\n## ")[0]
    )
    first_cells = re.findall(r"^\|([^|]*)", section, re.MULTILINE)
    assert set(re.findall(r"`([A-Z_]+)`", "".join(first_cells))) == SETTINGS
