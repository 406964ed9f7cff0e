"""The commands, one thin module each. Private; each imports what it needs only when run."""
