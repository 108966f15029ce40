"""The engine that lets a database group the rows: PostgreSQL, SQLite, and DuckDB with Parquet."""
