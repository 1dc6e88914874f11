"""Alembic migrations for SQLite and Postgres; `hyeto migrate` applies them."""
