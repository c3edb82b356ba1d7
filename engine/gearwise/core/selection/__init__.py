"""Running rule sets on jobs and parts: verdicts, ranking, explanations."""
