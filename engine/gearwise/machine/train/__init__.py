"""The search for a motor, a gearbox and a coupling that suit a job together."""
