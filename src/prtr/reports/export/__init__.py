"""Open data: the public views as CSV, xlsx and parquet, with a description."""
