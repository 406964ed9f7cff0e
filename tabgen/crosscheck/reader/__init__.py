"""The one reader of users' files: arguments for a table, or results to judge."""
