"""From a table's description to its files: chunks, their bytes, and streaming those out."""
