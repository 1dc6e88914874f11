"""What every layer shares: the base model, errors, warnings, settings and logs."""
