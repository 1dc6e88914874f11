"""API keys, as the API takes and gives them."""

from datetime import datetime

from pydantic import ConfigDict

from hyeto.core.fields import Text, with_examples
from hyeto.core.values import Value
from hyeto.storage.tables import Role


class NewApiKey(Value):
    model_config = with_examples({"name": "portal", "role": "write"})

    name: Text
    """Who or what will hold the key."""
    role: Role = "read"
    """The key's role: `read` may only GET, `write` may do everything except manage keys, and
    `admin` may also manage keys."""


class ApiKey(Value):
    model_config = ConfigDict(from_attributes=True)

    id: str
    """Its id."""
    name: str
    """Who or what holds the key."""
    role: Role
    """What the key may do."""
    created_at: datetime
    """When it was created, in UTC."""
    revoked_at: datetime | None
    """When the key was revoked, or null if it was not."""


class CreatedApiKey(ApiKey):
    key: str
    """The secret key, which is shown only once. Send it as `Authorization: Bearer KEY`."""
