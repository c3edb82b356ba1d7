"""The status of a check and the verdict on a part, as numbers that rise with severity."""

SKIPPED, PASS, MISSING, NOT_RECOMMENDED, FAIL = range(5)

STATUSES = ("skipped", "pass", "missing", "not_recommended", "fail")
#: A verdict is the highest status. A part that no check applies to has not been shown to pass.
VERDICTS = ("incomplete", "pass", "incomplete", "not_recommended", "fail")
