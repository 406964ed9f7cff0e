"""Many points at once in decimal limbs: integers in NumPy's doubles, with an error bound.

docs/proof.md derives the bounds.
"""
