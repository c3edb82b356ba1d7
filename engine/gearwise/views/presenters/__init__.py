"""One presenter for each result. It words and rounds all that a reader sees."""
