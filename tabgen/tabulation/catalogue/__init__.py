"""The tables that tabgen ships: their names, their contents, and building them."""
