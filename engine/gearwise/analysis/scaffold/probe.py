"""Run as a program, this imports a plugin from a folder and prints what its hooks return.

In a process of its own, the folder's code cannot be mixed up with an installed copy of it.
"""

from __future__ import annotations

import json
import os
import sys
from typing import Any

from gearwise.core.errors import GearwiseError
from gearwise.core.plugins.discovery import of_entry_point


def main(root: str, name: str, value: str) -> None:
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # what the plugin prints is no part of the answer
    sys.path.insert(0, root)
    text: dict[str, Any]
    try:
        text = {"files": of_entry_point(name, value).files()}
    except GearwiseError as error:
        text = error.to_dict()
    with answer:
        json.dump(text, answer, default=str)


if __name__ == "__main__":
    main(*sys.argv[1:])
