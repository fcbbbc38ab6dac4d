"""The warehouse as SQL: tables, views, quality findings, checks before publishing, and example queries."""
