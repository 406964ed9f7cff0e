"""Users' files as columns of numbers. Private.

It runs one way: bytes → a sheet of cells (`formats`) → the header (`header`) → which column is
what (`columns`, by `names`) → rows of numbers (`rows`, by `numerals`). `reading` joins the steps.
"""
