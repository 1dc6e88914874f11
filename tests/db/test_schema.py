import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from hyeto.core.errors import Refusal
from hyeto.storage.schema import migrate
from hyeto.storage.tables import Base


def test_the_migrations_make_exactly_the_tables(runtime):
    migrate(runtime.database)
    with runtime.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_from_a_later_release_is_refused(runtime):
    with runtime.database.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Refusal, match="later Hyeto"):
        migrate(runtime.database)
