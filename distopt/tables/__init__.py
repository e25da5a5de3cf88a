"""Schemas, and tables in and out: CSV, Parquet and workbooks."""
