"""A folder for each noun of the API. A feature imports only what another's `__init__` offers."""
