"""Pure formulas as polars expressions."""
