"""Many jobs, from a folder or a table, with one line of results for each."""
