"""A kind of part. schemas/kind.schema.json describes each of its keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from gearwise.core.files.document import Document
from gearwise.core.files.lines import KeyPath
from gearwise.core.jobs.model import Job
from gearwise.core.kinds.filters import Filter
from gearwise.core.units import Unit


@attrs.frozen(kw_only=True)
class ShownFigure:
    """A column of the catalog, or a value of the rules, that stands beside each candidate."""

    name: str
    is_column: bool
    header: str
    short: str
    #: On a narrow page, figures are left out in the order of this number; never if it is None.
    drop: int | None


@attrs.frozen(eq=False, kw_only=True)
class StageRole:
    """What a kind is in an axis, with the names under which its figures are found."""

    position: int
    mass_column: str
    absent_if: Mapping[str, str]
    typed_by: Sequence[str]
    required_ratings: Sequence[str]
    ratio_column: str | None
    in_chain: bool
    design_column: str | None
    checks: Sequence[str]
    source: Mapping[str, str]
    mounting: Mapping[str, str]
    figures: Mapping[str, Any]


@attrs.frozen(eq=False, kw_only=True, repr=False, slots=False)
class Kind:
    """Get one from `load_kind`."""

    id: str
    title: str
    plural: str
    document: Document
    #: The files that it was read from, its own first.
    files: tuple[str, ...]
    is_built_in: bool
    is_default: bool
    row_schema: Mapping[str, Any]
    #: Each standard column with its usual unit; None for a text.
    columns: Mapping[str, Unit | None]
    #: Where its table stands in a job, and that table's schema.
    job_table: KeyPath
    job_schema: dict[str, Any]
    #: Keys of that table, each with the column that holds the same figure under another name.
    job_keys: Mapping[str, str]
    filters: tuple[Filter, ...]
    identified_by: Sequence[str]
    series_column: str
    size_column: str
    needs_cycle: bool
    has_rules: bool
    shares_figures: bool
    rank_by: Sequence[str]
    rank_unknown_by: Sequence[Sequence[str]]
    catalog_columns: Sequence[str]
    candidate_figures: tuple[ShownFigure, ...]
    envelope: Mapping[str, Any]
    #: What its filters are called in a sentence, and what its makers' checks may leave out.
    filter_words: str
    left_to_our_checks: str
    stage: StageRole | None

    def name(self, key: str) -> str:
        """What formulas call a key of its table, or a column of the model that a job names."""
        return f"{self.id}.{key}"

    def path(self, key: str) -> KeyPath:
        """Where a key of its table stands in a job."""
        return (*self.job_table, key)

    def is_in(self, job: Job) -> bool:
        """Whether the job has its table."""
        return job.typed(self.job_table) is not None

    def is_named_in(self, job: Job) -> bool:
        return self.name("model") in job.inputs

    def is_absent_from(self, job: Job) -> bool:
        """Whether the job says that its axis has no such part."""
        marks = self.stage.absent_if if self.stage else {}
        return any(job.typed(self.path(key)) == text for key, text in marks.items())

    def ruled_out(self, model: str) -> str:
        """The sentence on a model that the job's filters exclude."""
        return f"{model} is not of the {self.filter_words} that the job asks for."

    def __repr__(self) -> str:
        return f"<Kind {self.id}>"
