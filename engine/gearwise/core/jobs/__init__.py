"""What the machine asks for: the load cycle, its inputs and its limits."""
