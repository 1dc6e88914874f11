"""A result and a width in pixels in, a figure out.

No module imports matplotlib until it draws, so a process that never plots does not pay for it.
"""
