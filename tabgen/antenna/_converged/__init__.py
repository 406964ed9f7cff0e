"""The converged model: the integral equation of the wire, solved outright (docs/converged.md)."""
