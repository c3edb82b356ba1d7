"""What an axis is: its load, its stages, and the searches over them."""
