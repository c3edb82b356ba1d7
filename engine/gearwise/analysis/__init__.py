"""Work on top of selecting: audit, compare, diff, records, batches and new plugins."""
