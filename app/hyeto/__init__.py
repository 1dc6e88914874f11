"""Hyeto turns rain-gauge records into design rainfall."""

import sys

from hyeto.moved import MovedModules

__version__ = "0.1.0"

sys.meta_path.insert(0, MovedModules())
