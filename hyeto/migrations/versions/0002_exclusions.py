"""A version of a record lists the periods that are excluded from it."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("records", sa.Column("exclusions", sa.JSON, nullable=False, server_default="[]"))
