"""The antenna theory against NEC-2: `make validate`."""
