"""`make snapshot`: records what today's Hyeto offers and stores, for later ones to be held to."""

import gzip
import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from alembic.script import ScriptDirectory
from typer.main import get_command

from hyeto.cli.commands import app
from hyeto.core.settings import Settings
from hyeto.hydrology.generators.registry import KINDS
from hyeto.main import create_app
from tests.promises.compatibility import breaks, without_prose
from tests.support.data import ROOT
from tests.support.everything import make_everything
from tests.support.in_process import local_api

HERE = Path(__file__).parent
STORED = HERE / "stored"


def current_openapi():
    schema = without_prose(create_app(Settings()).openapi())
    return {"paths": schema["paths"], "components": schema["components"]}


def current_commands():
    def flags(command, path):
        yield from (f"{path} {name}" for each in command.params for name in each.opts)
        for name, each in getattr(command, "commands", {}).items():
            yield f"{path} {name}"
            yield from flags(each, f"{path} {name}")

    settings = [f"HYETO_{name.upper()}" for name in Settings.model_fields]
    return sorted([*flags(get_command(app), "hyeto"), *settings])


def current_format():
    """The tables' revision, and the sum of the models' format versions, which only rises."""
    revision = ScriptDirectory(ROOT / "migrations" / "hyeto_migrations").get_current_head()
    return f"{revision}-{sum(kind.format_version for kind in KINDS.values())}"


def answers(api):
    """Everything that can be read without a query, by its path."""
    templates = [p for p, methods in api.app.openapi()["paths"].items() if "get" in methods]
    owners = [f"gauges/{each['id']}" for each in api.read_all("gauges")]
    owners += [f"schedules/{each['id']}" for each in api.read_all("schedules")]
    owners += [api.get(f"jobs/{j['id']}").headers["location"][4:] for j in api.read_all("jobs")]
    found = {}
    for owner in owners:
        collection = owner.split("/")[0]
        below = [
            t.split("/", 4)[4]
            for t in templates
            if t.startswith(f"/v1/{collection}/{{") and t.count("/") > 3
        ]
        for path in [owner, *(f"{owner}/{each}" for each in below if "{" not in each)]:
            if not path.endswith(("/plot", "/report", "/export", "/results")):
                answer = api.get(path, params={"limit": 10**6} if path.endswith("/series") else {})
                found |= {path: answer.json()} if answer.is_success else {}
    return found


def store_sample(name):
    with TemporaryDirectory() as folder:
        with local_api(data_dir=folder) as api:
            make_everything(api)
            api.post("gauges", json={"name": "Empty"}, headers={"Idempotency-Key": "kept"})
            read = answers(api)
            key = api.post("api-keys", json={"name": "sample", "role": "admin"}).json()["key"]
        with closing(sqlite3.connect(Path(folder) / "hyeto.sqlite")) as database:
            dump = "\n".join(database.iterdump())
    sample = {"key": key, "sql": dump, "answers": read}
    STORED.mkdir(exist_ok=True)
    (STORED / name).write_bytes(gzip.compress(json.dumps(sample).encode(), mtime=0))


def main():
    schema, commands = HERE / "openapi.json", HERE / "commands.txt"
    if schema.exists():
        lost = set(commands.read_text().splitlines()) - set(current_commands())
        if broken := breaks(json.loads(schema.read_text()), current_openapi()) + sorted(lost):
            sys.exit("\n".join(["This would break callers:", *broken]))
    lines = [
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f"{json.dumps(name)}: {json.dumps(each)}" for name, each in entries.items())
        for section, entries in (
            ("paths", current_openapi()["paths"]),
            ("schemas", current_openapi()["components"]["schemas"]),
        )
    ]
    schema.write_text(f'{{{lines[0]}}},\n"components": {{{lines[1]}}}}}}}\n')
    commands.write_text("\n".join(current_commands()) + "\n")
    if not (STORED / (name := f"{current_format()}.json.gz")).exists():
        store_sample(name)


if __name__ == "__main__":
    main()
