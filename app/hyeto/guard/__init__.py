"""What every request passes before its route: tracing, access and a limit on its size."""
