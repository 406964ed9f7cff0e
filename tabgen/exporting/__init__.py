"""Tables and test vectors in the formats of other tools, with one module a format."""
