"""Rule sets held against each other: on one job, along one input, and entry by entry."""
