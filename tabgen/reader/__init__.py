"""Users' files as columns of numbers. Private.

It runs one way: bytes → a sheet of cells (`formats`) → a table of rows under a header (`header`) →
which column is what (`columns`, by `names`) → numbers (`rows`, by `cells`). `reading` joins these.
"""
