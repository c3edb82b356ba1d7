"""The generic rule engine. It names no kind of part, rule set, value or column."""
