"""Nearest doubles by Ziv's method: a fast step with a proved bound, and the enclosure for the rest.

docs/internals/bounds.md derives the bounds.
"""
