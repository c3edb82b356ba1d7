"""Self-contained HTML pages of results, to file and to print."""
