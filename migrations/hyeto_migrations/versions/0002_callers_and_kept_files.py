"""Callers, kept files, staged uploads, and the import that gave a gauge its offset.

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
    op.add_column("gauges", sa.Column("offset_job_id", sa.String(length=32), nullable=True))
    _find_imports_that_gave_offsets()


def _find_imports_that_gave_offsets() -> None:
    """Such an import says so in a note. Postgres cannot look into JSON that holds a null
    character, so the results are searched as text and then read here.
    """
    note = "The gauge had no UTC offset, and takes the file's"
    found = sa.text(
        "SELECT id, lane, result FROM jobs WHERE kind = 'imports' AND lane IS NOT NULL"
        " AND CAST(result AS TEXT) LIKE :note ORDER BY id"
    ).columns(result=sa.JSON)
    mark = sa.text(
        "UPDATE gauges SET offset_job_id = :job WHERE id = :gauge AND utc_offset_minutes = :minutes"
    )
    connection = op.get_bind()
    for job, lane, result in connection.execute(found, {"note": f"%{note}%"}).all():
        gauge, minutes = lane.removeprefix("gauge/"), result["utc_offset_minutes"]
        connection.execute(mark, {"job": job, "gauge": gauge, "minutes": minutes})
