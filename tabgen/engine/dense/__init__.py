"""Many points at once. Whatever stays undecided here is decided point by point."""
