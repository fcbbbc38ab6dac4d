"""Ingest, estimate and load as plain functions of a lake. The direct run and the Prefect flows both call them."""
