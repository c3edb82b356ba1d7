from __future__ import annotations

import sys

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("test", short_help="Run a rule set's examples, with coverage.")
@click.argument("name", metavar="RULES")
@options.as_json
def command(name: str, as_json: bool) -> None:
    """Run a rule set's examples, and list the bands, cases and outcomes that none reaches.

    Exits with 1 if an example fails, or if there is none.
    """
    from gearwise.analysis.coverage import coverage
    from gearwise.analysis.examples import run_examples
    from gearwise.cli.views.page import Page, status
    from gearwise.machine.selection import FORMAT, describe_rules

    rules = options.engine().rule_set(name)
    results = run_examples(rules)
    reached = coverage(rules, (result.outcome for result in results))
    uncovered = [target for target, hit in reached.items() if not hit]
    passed = sum(not result.mismatches for result in results)
    if as_json:
        examples = [
            {
                "title": r.title,
                "passed": not r.mismatches,
                "errors": [m.to_dict() for m in r.mismatches],
            }
            for r in results
        ]
        gaps = [{"where": target.where, "what": target.what} for target in uncovered]
        covered = {"reached": len(reached) - len(gaps), "total": len(reached), "uncovered": gaps}
        about = describe_rules(rules)
        print_json({"format": FORMAT, "rule_set": about, "examples": examples, "coverage": covered})
    else:
        page = Page()
        page.heading(f"{rules.id}: {passed} of {len(results)} examples hold")
        page.table(
            ("", ""), ([status("fail" if r.mismatches else "pass"), r.title] for r in results)
        )
        page.items("Mismatches", (m for result in results for m in result.mismatches), "red")
        page.items("No example reaches", (f"{t.where}: {t.what}" for t in uncovered))
        page.heading(
            f"Coverage: {len(reached) - len(uncovered)} of {len(reached)} bands, cases and outcomes"
        )
    sys.exit(0 if results and passed == len(results) else 1)
