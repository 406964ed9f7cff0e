"""Get true values from a user's reference, which may be slow, imprecise or simply wrong.

`arithmetic` calls it in Arb or in mpmath, `evaluation` raises the precision until a value is
decided, and `hosts` runs that under a time limit. `declaration` makes it a function to check by.
"""
