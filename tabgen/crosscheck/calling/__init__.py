"""Get results from a user's function or program, which may crash, hang or answer wrongly.

`strategy` decides what to call a function with, a `Host` makes the calls, and `answers` says what
came back. `program` does all three for a program. Both write what they get into a `CallLog`.
"""
