from datetime import datetime

from pydantic import ConfigDict

from hyeto.core.values import Value
from hyeto.resources.common.schemas import Text, with_examples
from hyeto.storage.tables import Role


class NewApiKey(Value):
    model_config = with_examples({"name": "portal", "role": "write"})

    name: Text
    role: Role = "read"
    """`read` may GET; `write` may do all but manage keys; `admin` may do that too."""


class ApiKey(Value):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None


class CreatedApiKey(ApiKey):
    key: str
    """Shown this once. Send it as `Authorization: Bearer KEY`."""
