"""A cycle worked out from a mechanism and its moves."""
