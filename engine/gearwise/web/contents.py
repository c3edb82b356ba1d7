"""A job with the files that come along as content."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from typing import Any

import attrs

from gearwise.core.errors import Fault, Faults, input_error, quoted, suggestion
from gearwise.core.files.text import Upload

#: The wrapper's lists of files. No key of a job has one of these names.
LISTS = {
    "recordings": "Each under the name that the job's `file` gives it.",
    "catalogs": "Bare tables, as text or workbooks. They count like `catalog` parameters.",
    "rules": "Rule files. They count like `rules` parameters, and may extend an installed id.",
}
MOST_FILES = 32
_FORM = 'Write it like {"name": "axis.csv", "text": "..."}, or with "base64" in place of "text".'


@attrs.frozen
class Contents:
    job: Mapping[str, Any]
    recordings: tuple[Upload, ...] = ()
    catalogs: tuple[Upload, ...] = ()
    rules: tuple[Upload, ...] = ()


def unwrap(body: Mapping[str, Any]) -> Contents:
    """The body is a job, or a wrapper around one."""
    keys = ("job", *LISTS)
    if not any(key in body for key in keys):
        return Contents(body)
    faults = Faults()
    for key in (key for key in body if key not in keys):
        message = f"{quoted(key)} is not a key of the wrapper."
        cure = f"A job's keys go inside 'job', options in the address. {suggestion(key, keys)}"
        faults.append(Fault(message, cure, key=key[:80]))
    job = body.get("job", {})
    if not isinstance(job, dict):
        cure = "Send the job as an object. No path is opened."
        faults.append(Fault(f"{quoted(job)} is not a job.", cure, key="job"))
    files = {key: _uploads(body.get(key, []), key, faults) for key in LISTS}
    faults.raise_any()
    return Contents(job, **files)


def _uploads(entries: object, key: str, faults: Faults) -> tuple[Upload, ...]:
    if not isinstance(entries, list) or len(entries) > MOST_FILES:
        message = f"Expected a list of at most {MOST_FILES} files, but found {quoted(entries)}."
        faults.append(Fault(message, "Installed ids go in the address.", key=key))
        return ()
    uploads: dict[str, Upload] = {}
    for index, entry in enumerate(entries):
        with faults.caught(key=f"{key}[{index}]"):
            upload = read_upload(entry)
            if uploads.setdefault(upload.name, upload) is not upload:
                raise input_error(f"Two files are called {quoted(upload.name)}.", "Rename one.")
    return tuple(uploads.values())


def read_upload(entry: object) -> Upload:
    if (
        not isinstance(entry, dict)
        or entry.keys() not in ({"name", "text"}, {"name", "base64"})
        or not all(isinstance(value, str) for value in entry.values())
        or not entry["name"]
    ):
        raise input_error(f"{quoted(entry)} is not a file with its content.", _FORM)
    if "text" in entry:
        return Upload(entry["name"], entry["text"].encode())
    try:
        content = base64.b64decode("".join(entry["base64"].split()), validate=True)
    except ValueError:
        raise input_error("The content is not valid Base64.", "Encode the file's bytes.") from None
    return Upload(entry["name"], content)
