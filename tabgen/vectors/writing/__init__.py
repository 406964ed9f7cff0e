"""Write test vectors with their true values, as CSV, Parquet, JSON or a C header."""
