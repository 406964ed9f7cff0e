"""Judge another library against the engine. Private; `tabgen.testing` is its public face.

It runs one way: `results` (from a file, or from a user's code) → `measure` → `passing` → `report`.
`pipeline` joins the steps, and `checking` runs a whole check.
"""
