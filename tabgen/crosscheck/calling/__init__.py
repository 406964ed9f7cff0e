"""Get results from a user's function, in this process or in a child that may die of it.

`strategy` decides what to call with; a `Host` makes the calls; `answers` says what came back.
"""
