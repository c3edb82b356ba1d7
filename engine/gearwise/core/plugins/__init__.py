"""Finding rule sets and catalogs, in the core and in plugins."""
