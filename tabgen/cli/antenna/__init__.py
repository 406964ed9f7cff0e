"""The commands `antenna`, `current` and `optimum`."""
