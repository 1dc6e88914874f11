"""The science: arrays and a random generator in, frozen values out, and no I/O."""
