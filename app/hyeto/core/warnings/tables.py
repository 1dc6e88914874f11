"""Warnings about DDF tables."""
