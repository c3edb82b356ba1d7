"""How texts and limits come to be floats."""

from hashlib import blake2b

#: A value this close (relative) to an edge or a limit is on it.
TOLERANCE = 1e-9


def text_code(text: str) -> float:
    """A text as a number, so that it is compared, chosen and unknown like any other."""
    if not text:
        return float("nan")
    return float(int.from_bytes(blake2b(text.encode("utf-8", "replace"), digest_size=6).digest()))
