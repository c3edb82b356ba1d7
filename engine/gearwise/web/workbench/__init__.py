"""What only our own page asks for. None of it is public."""
