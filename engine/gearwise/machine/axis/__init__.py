"""The stages of an axis, and how a part is put into it."""
