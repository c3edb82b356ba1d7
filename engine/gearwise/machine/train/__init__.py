"""The search over the stages of an axis, for parts that suit a job together."""
