"""Figures of a gearbox from the tables that a test bench records."""
