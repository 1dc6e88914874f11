"""Split-sample tests of the DDF methods at one gauge."""
