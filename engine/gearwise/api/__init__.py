"""The public API: `Engine`, and the types that it takes and returns."""
