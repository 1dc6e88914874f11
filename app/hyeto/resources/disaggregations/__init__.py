"""A daily record or simulation, spread over hours as a new gauge."""
