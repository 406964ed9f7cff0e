"""The antenna's models against NEC-2 and against each other: `make validate`."""
