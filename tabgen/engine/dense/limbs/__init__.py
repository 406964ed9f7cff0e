"""Many points at once in decimal limbs: integers in NumPy's doubles, with an error bound.

docs/internals/bounds.md derives the bounds.
"""
