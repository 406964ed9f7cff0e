"""Test vectors: hard arguments for any function, format and unit, and the files that hold them.

`sets.Vectors` is the one chooser. It takes the arguments from `real_line` or `complex_plane`, which
find the function's landmarks from its values with `line_search` and `plane_search`.
"""
