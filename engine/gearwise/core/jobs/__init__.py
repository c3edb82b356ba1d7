"""What the machine asks for: the load cycle, the motor and the limits."""
