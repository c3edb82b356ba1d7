"""How two rule sets or two catalogs differ."""
