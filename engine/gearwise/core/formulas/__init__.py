"""The formula language: parsed and checked as terms, evaluated as array operations."""
