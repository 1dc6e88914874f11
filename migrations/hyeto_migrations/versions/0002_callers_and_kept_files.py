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
    op.create_table(
        "uploads",
        sa.Column("id", sa.String(length=32), nullable=False),
        sa.Column("job_id", sa.String(length=32), nullable=True),
        sa.Column("touched_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_uploads"),
    )
    op.create_table(
        "upload_pieces",
        sa.Column("upload_id", sa.String(length=32), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("upload_id", "number", name="pk_upload_pieces"),
    )
    op.create_index(
        "ix_jobs_source_id", "jobs", ["source_id"], sqlite_where=sa.text("source_id IS NOT NULL")
    )
    op.add_column("schedules", sa.Column("keep_versions", sa.BigInteger(), nullable=True))
    op.add_column(
        "jobs", sa.Column("revision", sa.BigInteger(), nullable=False, server_default="0")
    )
    op.create_index("ix_jobs_kind_status_id", "jobs", ["kind", "status", "id"])
    op.create_index("ix_jobs_parent_id_id", "jobs", ["parent_id", "id"])
    op.drop_index("ix_jobs_parent_id", "jobs")
