"""The core rule sets, as TOML files."""
