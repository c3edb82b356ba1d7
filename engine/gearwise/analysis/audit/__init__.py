"""What is wrong or unproven in a rule set or a catalog, each finding with its witness."""
