"""Many points at once in decimal limbs: whole numbers in NumPy's doubles, with an error bound.

docs/proof.md derives the bounds.
"""
