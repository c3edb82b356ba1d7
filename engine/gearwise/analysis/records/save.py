"""Writing the record of a selection."""

from __future__ import annotations

import datetime
import os
from pathlib import Path
from typing import Any

import tomli_w

import gearwise
from gearwise.analysis.records import contents
from gearwise.analysis.records.contents import given, path_from, reference_to
from gearwise.analysis.records.sources import file_hash, files_of, recording_tables, recordings_of
from gearwise.core import limits
from gearwise.core.describe import FORMAT
from gearwise.core.errors import input_error
from gearwise.core.files.output import protect, write_text
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import Library
from gearwise.machine.selection import Selection

_HEAD = "# A Gearwise record. `gearwise verify FILE` says whether its choice still holds.\n"

Name = str | os.PathLike[str]


def save_record(
    selection: Selection,
    path: Name,
    *,
    overwrite: bool = False,
) -> None:
    """Write the record of a selection."""
    axis, folder = selection.axis, Path(path).resolve().parent
    library = axis.planner.library
    protect(path, files_of((selection.job, *selection.catalogs, *selection.rule_sets)))
    run = given(
        kind=selection.kind,
        maker_only=selection.maker_only,
        rules=axis.rules and reference_to(axis.rules, library, folder),
        catalogs=[reference_to(c, library, folder) for c in axis.catalogs]
        if tuple(c.as_published for c in axis.catalogs) != axis.planner.installed
        else None,
        sort=selection.sort,
    )
    text = _HEAD + tomli_w.dumps(_record(selection, run, library, folder))
    if len(text.encode("utf-8", "replace")) > limits.TOML_BYTES:
        message = "The record would be too large to be read again."
        raise input_error(message, "Give a cycle this long as a recording.", file=os.fspath(path))
    write_text(path, text, overwrite=overwrite)


def _record(
    selection: Selection, run: dict[str, Any], library: Library, folder: Path
) -> dict[str, Any]:
    job, chosen = selection.job, selection.best
    if chosen is None and selection.only:
        chosen = selection.candidates[0]
    recordings = {
        name: {"file": path_from(folder, file), "hash": file_hash(file)}
        for name, file in _recordings(job).items()
    }
    return given(
        format=FORMAT,
        gearwise=gearwise.__version__,
        date=datetime.date.today().isoformat(),
        run=run,
        choice=chosen
        and contents.choice_of(chosen, reference_to(chosen.listed.catalog, library, folder)),
        rule_sets={
            reference_to(r, library, folder): contents.edition(r) for r in selection.rule_sets
        },
        catalogs={
            reference_to(c, library, folder): contents.edition(c) for c in selection.catalogs
        },
        recordings=recordings or None,
        # A job without a name goes by that of its file.
        job={"name": job.name} | job.to_dict(),
    )


def _recordings(job: Job) -> dict[str, Path]:
    if any(recording_tables(job.document.data)) and (
        job.attachments or job.document.folder is None
    ):
        message = "The job's recording came as content, so a record has no file to point to."
        raise input_error(message, "Save the job and its recording as files first.")
    return {name: file for name, file in recordings_of(job).items() if isinstance(file, Path)}
