"""Kinds of part, as their files declare them."""
