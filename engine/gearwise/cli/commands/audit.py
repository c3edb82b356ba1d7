from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gearwise.cli import options, pages
from gearwise.cli.output import WANTS_JSON, print_json

if TYPE_CHECKING:
    from gearwise.analysis.audit.findings import Severity
    from gearwise.analysis.audit.run import Audit, Subject
    from gearwise.api.engine import Engine


@click.command("audit", short_help="Find what is wrong or unproven in rules and catalogs.")
@click.argument("targets", metavar="[TARGET]...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Audit all that is installed.")
@click.option(
    "--fail-on",
    type=click.Choice(["error", "warning", "info"]),
    default="error",
    help="Exit with 1 if a finding is this grave or graver. Default: error.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "markdown"]),
    help="How to print the findings. Default: text.",
)
@click.option("--witnesses", metavar="FOLDER", help="Write each witness's job and part there.")
@pages.output
@options.force
@options.as_json
def command(
    targets: tuple[str, ...],
    everything: bool,
    fail_on: Severity,
    form: str | None,
    witnesses: str | None,
    output: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Audit each TARGET: a rule set or a catalog, by id or as a file, or a maker by name.

    A finding that its file acknowledges is listed, but never fails the audit.
    """
    from gearwise.analysis.audit.markdown import as_markdown
    from gearwise.analysis.audit.run import audit
    from gearwise.api.engine import planner_of
    from gearwise.core.errors import input_error

    as_json = click.get_current_context().meta[WANTS_JSON] = as_json or form == "json"
    if as_json and form not in (None, "json"):
        raise input_error(f"--json and --format {form} ask for different things.", "Keep one.")
    if everything == bool(targets):
        raise input_error(
            "Name what to audit, or give --all, but not both.", "`gearwise list` shows the ids."
        )
    pages.refuse_early(output, force)
    engine = options.engine()
    result = audit(planner_of(engine), None if everything else _subjects(engine, targets))
    replays = _write_witnesses(result, engine, Path(witnesses), force) if witnesses else {}
    if output is not None:
        from gearwise.views.report.audit import audit_page

        pages.write(output, audit_page(result), force, (s.subject for s in result.sections))
    if as_json:
        print_json(result.to_dict())
    elif form == "markdown":
        sys.stdout.write(f"# Audit\n\n{as_markdown(result)}")
    else:
        from gearwise.cli.views.audit import show_audit

        show_audit(result, replays)
    sys.exit(1 if result.fails(fail_on) else 0)


def _subjects(engine: Engine, targets: tuple[str, ...]) -> list[Subject]:
    """An id or a file goes before a maker's name."""
    from gearwise.analysis.audit.run import of_maker
    from gearwise.analysis.inspection import look_up
    from gearwise.api.engine import planner_of
    from gearwise.core.errors import Faults

    library, faults = planner_of(engine).library, Faults()
    subjects: list[Subject] = []
    for name in targets:
        is_exact = name in library.rule_sets or name in library.catalogs or os.path.isfile(name)
        with faults.caught():
            subjects += (not is_exact and of_maker(library, name)) or look_up(engine, name)
    faults.raise_any()
    return subjects


def _write_witnesses(
    result: Audit, engine: Engine, folder: Path, force: bool
) -> dict[int, list[str]]:
    """Gives the commands that replay them, by the `id()` of their finding."""
    from gearwise.analysis.audit.witness import JOBS, witness_files
    from gearwise.core.errors import input_error
    from gearwise.core.files.output import refuse_existing, write_text
    from gearwise.core.rulesets.model import RuleSet

    files: dict[Path, str] = {}
    replays: dict[int, list[str]] = {}
    for section in result.sections:
        rules = section.subject
        for finding in section.findings:
            stem = f"{len(replays) + 1:02}-{rules.id}-{finding.code}"
            own = {
                folder / n: text for n, text in witness_files(finding.witness or {}, stem).items()
            }
            if own and isinstance(rules, RuleSet):
                files |= own
                is_installed = rules in engine.rule_sets
                name = rules.id if is_installed else str(rules.document.file)
                verb, *rest = ["select", "--rules", name, "--maker-only"]
                if is_installed and rules.role == "limits":
                    verb, rest = "accuracy", []
                replays[id(finding)] = [
                    shlex.join(["gearwise", verb, str(job), "--catalog", str([*own][-1]), *rest])
                    for job in own
                    if job.stem.removeprefix(f"{stem}-") in JOBS
                ]
    for path in () if force else files:
        refuse_existing(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"The folder cannot be made: {error.strerror}."
        raise input_error(message, "Name another.", file=str(folder)) from None
    for path, text in files.items():
        write_text(path, text, overwrite=force)
    return replays
