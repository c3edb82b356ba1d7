"""Reading and writing files: text, TOML, tables, schemas."""
