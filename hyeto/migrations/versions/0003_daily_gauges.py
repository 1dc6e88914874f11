"""Derived records, and what rain runs and clusters add to an event."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0001"


def upgrade() -> None:
    op.add_column(
        "records", sa.Column("derived", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.add_column("events", sa.Column("centre_minute", sa.BigInteger(), nullable=True))
    op.add_column("events", sa.Column("interval_minutes", sa.BigInteger(), nullable=True))
    op.add_column("events", sa.Column("daily_depths_mm", sa.JSON(none_as_null=True), nullable=True))
