"""Selecting, and writing the record of it."""

from __future__ import annotations

import datetime
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

import gearwise
from gearwise.analysis.records import contents
from gearwise.analysis.records.contents import given, path_from, reference_to
from gearwise.analysis.records.sources import file_hash, files_of, recording_tables, recordings_of
from gearwise.api.engine import Engine, planner_of
from gearwise.core import limits
from gearwise.core.errors import input_error
from gearwise.core.files.output import protect, refuse_existing, write_text
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import Library
from gearwise.machine.jobs import JobLike
from gearwise.machine.selection import Selection

FORMAT = 1
_HEAD = "# A Gearwise record. `gearwise verify FILE` says whether its choice still holds.\n"

Name = str | os.PathLike[str]


def select_and_save(
    engine: Engine,
    path: Name,
    job: JobLike,
    catalogs: Sequence[Name] | None = None,
    rules: Name | None = None,
    *,
    kind: str | None = None,
    maker_only: bool = False,
    sort: str | None = None,
    overwrite: bool = False,
) -> Selection:
    """As `Engine.select`, with catalogs and rules named by id or by path."""
    if not overwrite:
        refuse_existing(path)
    selection = engine.select(job, catalogs, rules, kind=kind, maker_only=maker_only, sort=sort)
    library, folder = planner_of(engine).library, Path(path).resolve().parent
    protect(path, files_of((selection.job, *selection.catalogs, *selection.rule_sets)))

    def named(name: Name, installed: Any) -> str:
        return name if isinstance(name, str) and name in installed else path_from(folder, name)

    run = given(
        kind=selection.kind,
        maker_only=maker_only,
        rules=None if rules is None else named(rules, library.rule_sets),
        catalogs=None if catalogs is None else [named(c, library.catalogs) for c in catalogs],
        sort=sort,
    )
    text = _HEAD + tomli_w.dumps(_record(selection, run, library, folder))
    if len(text.encode("utf-8", "replace")) > limits.TOML_BYTES:
        message = "The record would be too large to be read again."
        raise input_error(message, "Give a cycle this long as a recording.", file=os.fspath(path))
    write_text(path, text, overwrite=overwrite)
    return selection


def _record(
    selection: Selection, run: dict[str, Any], library: Library, folder: Path
) -> dict[str, Any]:
    job, chosen = selection.job, selection.best
    if chosen is None and f"{selection.kind}.model" in job.inputs:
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
