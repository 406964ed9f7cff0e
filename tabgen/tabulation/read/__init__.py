"""Open a table that tabgen wrote, check its cells, and hand out its rows."""
