"""The job kernel: submitting, claiming and running jobs, their steps and their parts.

It knows no feature. A feature plugs in by defining a `Resource`.
"""
