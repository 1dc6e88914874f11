"""A mistake in the set-up is told in one line, with a remedy and no password."""

import secrets
import socket
import subprocess

import psycopg
import pytest

from hyeto.cli import services
from hyeto.core.errors import Refusal
from tests.support.stack import REDIS, clean_environment, free_port, throwaway_database

SECRET = "sesame"


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """Start a process as far as its checks, and return why it would not go on."""
    monkeypatch.setattr(services, "configure_logs", lambda _: None)

    def start(needs_broker=False, **settings):
        given = {"data_dir": tmp_path / "data", "database_url": "", "broker_url": ""} | settings
        for name, value in given.items():
            monkeypatch.setenv(f"HYETO_{name.upper()}", str(value))
        with pytest.raises(Refusal) as refused:
            services.start(needs_broker=needs_broker)
        line = str(refused.value)
        assert "\n" not in line
        assert SECRET not in line
        return line

    return start


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("mysql://u:sesame@127.0.0.1:{port}/db", "not on mysql"),
        ("u:sesame@127.0.0.1:{port}/db", "not valid"),
        ("postgresql://u:sesame/db", "not valid"),
        ("postgresql://u:open@sesame@127.0.0.1:{port}/db", "%40"),
        ("postgresql://u:open@127.0.0.1:{port}/sesame@127.0.0.1/db", "%40"),
        ("postgresql+none://u:sesame@127.0.0.1:{port}/db", "not valid"),
        ("postgresql+asyncpg://u:sesame@127.0.0.1:{port}/db", "not valid"),
        ("postgresql+pg8000://u:sesame@127.0.0.1:{port}/db", "driver is not installed"),
        ("postgresql://u:sesame@127.0.0.1:{port}/db", "refused"),
        ("postgresql://u@127.0.0.1:{port}/db?password=sesame&colour=red", "colour"),
        ("sqlite://", "in memory"),
    ],
)
def test_a_bad_database_url(refusal, url, words):
    assert words in refusal(database_url=url.format(port=free_port()))


@pytest.mark.parametrize(
    "url",
    [
        "reddis://:sesame@127.0.0.1:{port}/0",
        "127.0.0.1:{port}",
        "redis://:sesame/x@127.0.0.1:{port}/0",
        "redis://:sesame@127.0.0.1:{port}/first",
        "zookeeper://:sesame@127.0.0.1:{port}",
    ],
)
def test_a_bad_broker_url(refusal, url):
    assert "HYETO_BROKER_URL" in refusal(broker_url=url.format(port=free_port()))


def test_a_bad_data_folder(refusal, tmp_path):
    (tmp_path / "hyeto.sqlite").write_text("This file is no database. " * 9)
    assert "Restore a backup" in refusal(data_dir=tmp_path)
    assert "Name a folder" in refusal(data_dir=tmp_path / "hyeto.sqlite")
    assert "Name a folder" in refusal(data_dir=tmp_path / "hyeto.sqlite" / "below")
    assert "full path" in refusal(data_dir="~no-such-user/data")


def test_a_worker_with_no_alive_file_or_no_shared_database(refusal, tmp_path, monkeypatch, caplog):
    worker = {"needs_broker": True, "broker_url": REDIS}
    assert "HYETO_ALIVE_FILE" in refusal(**worker, alive_file=tmp_path / "none" / "alive")
    assert list(tmp_path.iterdir()) == []
    monkeypatch.delenv("HYETO_ALIVE_FILE")
    for _ in range(2):
        services.start(needs_broker=True)
    assert caplog.text.count("between machines") == 1


def test_no_permission_on_postgres(refusal):
    role = f"hyeto_test_{secrets.token_hex(6)}"
    with throwaway_database() as url, psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"REVOKE CREATE ON SCHEMA public FROM PUBLIC; CREATE ROLE {role} LOGIN")
        try:
            assert "owner" in refusal(database_url=url.replace("postgres@", f"{role}:{SECRET}@"))
        finally:
            admin.execute(f"DROP ROLE {role}")


@pytest.mark.slow
def test_serve_on_a_port_that_is_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        environment = clean_environment(data_dir=tmp_path, port=port)
        ran = subprocess.run(["hyeto", "serve"], env=environment, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (1, "")
    (line,) = ran.stderr.splitlines()
    assert line.startswith(f"hyeto: Port {port} of 127.0.0.1 is in use.")
