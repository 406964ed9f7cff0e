"""The converged model: the integral equation of the wire, solved outright.

See docs/internals/solver.md.
"""
