"""`hyeto keys`, which works on the database and so needs no key itself."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from hyeto.storage import Session

app = typer.Typer(no_args_is_help=True, help="Make, list and revoke API keys.")


@contextmanager
def _session(*, must_exist: bool = False) -> Iterator["Session"]:
    """Returns once a running service has seen the change."""
    from hyeto.core.settings import Settings
    from hyeto.storage.api_keys import CACHE_SECONDS
    from hyeto.storage.schema import open_database

    with (
        closing(open_database(Settings(), must_exist=must_exist)) as database,
        database.write() as session,
    ):
        yield session
    time.sleep(CACHE_SECONDS)


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="Who or what holds it.")],
    role: Annotated[str, typer.Option(help="read, write or admin.")] = "read",
) -> None:
    """Print a new key, this once. From the first key on, every request needs one."""
    from hyeto.features.api_keys import NewApiKey
    from hyeto.storage.api_keys import create_key

    new = NewApiKey.model_validate({"name": name, "role": role})
    with _session() as session:
        key, secret = create_key(session, name=new.name, role=new.role)
    typer.echo(f"The {key.role} key {key.id} is:", err=True)
    typer.echo(secret)


@app.command("list")
def list_keys() -> None:
    """Show each key's id, role and name."""
    from hyeto.storage import api_keys

    with _session() as session:
        for key in api_keys.list_keys(session):
            typer.echo(f"{key.id}  {'revoked' if key.revoked_at else key.role:8} {key.name}")


@app.command()
def revoke(key_id: Annotated[str, typer.Argument(metavar="ID")]) -> None:
    """Refuse a key from now on."""
    from hyeto.storage.api_keys import revoke_key

    with _session(must_exist=True) as session:
        revoke_key(session, key_id=key_id)
    typer.echo("The key is revoked.")
