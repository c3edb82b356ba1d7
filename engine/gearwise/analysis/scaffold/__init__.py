"""Writing and checking a vendor's plugin package."""
