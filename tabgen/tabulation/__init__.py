"""Grids, the catalogue, and building, writing and loading tables. Private."""
