"""Searches for the change to a job that lets a part pass."""
