import shutil
import subprocess

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from hyeto.core.errors import Refusal
from hyeto.storage.schema import migrate
from hyeto.storage.tables import Base
from tests.support.data import ROOT
from tests.support.stack import clean_environment


def test_the_migrations_make_exactly_the_tables(runtime):
    migrate(runtime.database)
    with runtime.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_from_a_later_release_is_refused(runtime):
    with runtime.database.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Refusal, match="later Hyeto"):
        migrate(runtime.database)


def test_the_alembic_command_checks_the_tables_and_drafts_a_migration(runtime, place, tmp_path):
    def alembic(*arguments, cwd):
        environment = clean_environment(**{name: value for name, value in place.items() if value})
        command = ["alembic", *arguments]
        return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)

    assert alembic("check", cwd=ROOT).returncode == 0
    with runtime.database.write() as session:
        session.execute(text("ALTER TABLE api_keys DROP COLUMN revoked_at"))
    assert "revoked_at" in alembic("check", cwd=ROOT).stdout
    shutil.copytree(ROOT / "migrations" / "hyeto_migrations", tmp_path / "copy")
    (tmp_path / "alembic.ini").write_text("[alembic]\nscript_location = copy\n")
    drafted = alembic("revision", "--autogenerate", "--rev-id=next", "-m", "Revoke", cwd=tmp_path)
    assert drafted.returncode == 0, drafted.stderr
    assert "'revoked_at', sa.DateTime(" in (tmp_path / "copy/versions/next_revoke.py").read_text()
