"""A selection saved as a file, and that file held against what is installed today."""
