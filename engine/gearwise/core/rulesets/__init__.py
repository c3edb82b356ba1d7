"""Rule sets: loaded, extended, checked and compiled."""
