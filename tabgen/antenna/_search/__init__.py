"""Search for the best length and for resonances."""
