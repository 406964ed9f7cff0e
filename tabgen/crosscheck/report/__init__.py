"""The report of a check: its figures, its worst cases and its notes, as JSON or as text."""
