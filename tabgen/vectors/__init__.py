"""The test vectors' arguments, and the regions that they lie in."""
