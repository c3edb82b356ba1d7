"""Where the load ends up: the figures of a whole chain."""
