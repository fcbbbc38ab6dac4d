"""Building, checking, publishing and reading the DuckDB warehouse."""
