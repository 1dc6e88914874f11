"""Keys to the service."""

from hyeto.feature import Feature
from hyeto.features.api_keys.schemas import NewApiKey

__all__ = ["NewApiKey"]

FEATURE = Feature(__name__)
