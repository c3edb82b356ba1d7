"""The HTTP API, and the workbench on top of it."""
