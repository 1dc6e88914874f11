"""Whose job each is, the files that are kept, and how many versions a schedule keeps.

Columns are added in place. On SQLite, rebuilding a table would delete the rows that refer to it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("key_id", sa.String(length=32), nullable=True))
    op.add_column("jobs", sa.Column("source_id", sa.String(length=32), nullable=True))
    op.create_index("ix_jobs_key_id_started_at", "jobs", ["key_id", "started_at"])
    op.create_index("ix_jobs_source_id", "jobs", ["source_id"])
    op.add_column("schedules", sa.Column("keep_versions", sa.BigInteger(), nullable=True))
