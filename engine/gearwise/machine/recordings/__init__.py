"""A cycle read from a recording of time, speed and torque."""
