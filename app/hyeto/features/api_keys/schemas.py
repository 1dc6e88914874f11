"""API keys, as the API takes and gives them."""

from datetime import datetime

from pydantic import ConfigDict

from hyeto.core.fields import Text, with_examples
from hyeto.core.values import Value
from hyeto.storage.tables import Role


class NewApiKey(Value):
    model_config = with_examples({"name": "portal", "role": "write"})

    name: Text
    role: Role = "read"
    """The key's role: `read` may only GET, `write` may do everything except manage keys, and
    `admin` may also manage keys."""


class ApiKey(Value):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None


class CreatedApiKey(ApiKey):
    key: str
    """The secret key, which is shown only once. Send it as `Authorization: Bearer KEY`."""
