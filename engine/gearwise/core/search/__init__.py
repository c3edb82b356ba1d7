"""What every search over jobs is built from: varying a job, bisecting, and scanning for edges."""
