"""Temporal patterns of storms (Wu, Yang and Tung 2006). Start at `classification.classify`.

A storm's duration is cut into equal parts. Its ordinates are the shares of its depth that fall in
each part, and its mass curve is their running sum. A pattern is a group of similar storms.
"""
