"""Select servo gearboxes and couplings by the manufacturers' own procedures.

The names below and `gearwise.testing` are the whole public API. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gearwise.api.engine import Engine
    from gearwise.core.catalogs.model import Catalog
    from gearwise.core.errors import Fault, GearwiseError
    from gearwise.core.jobs.model import Job
    from gearwise.core.plugins.hooks import hookimpl
    from gearwise.core.rulesets.model import RuleSet
    from gearwise.core.screening.result import Screening
    from gearwise.core.selection.outcome import CheckResult, Quantity
    from gearwise.core.selection.ranking import Candidate
    from gearwise.machine.jobs import load_job
    from gearwise.machine.remedies.model import Remedy
    from gearwise.machine.selection import Selection

__version__ = "0.1.0"
__all__ = [
    "Candidate",
    "Catalog",
    "CheckResult",
    "Engine",
    "Fault",
    "GearwiseError",
    "Job",
    "Quantity",
    "Remedy",
    "RuleSet",
    "Screening",
    "Selection",
    "hookimpl",
    "load_job",
]

_HOMES = {
    "Candidate": "core.selection.ranking",
    "Catalog": "core.catalogs.model",
    "CheckResult": "core.selection.outcome",
    "Engine": "api.engine",
    "Fault": "core.errors",
    "GearwiseError": "core.errors",
    "Job": "core.jobs.model",
    "Quantity": "core.selection.outcome",
    "Remedy": "machine.remedies.model",
    "RuleSet": "core.rulesets.model",
    "Screening": "core.screening.result",
    "Selection": "machine.selection",
    "hookimpl": "core.plugins.hooks",
    "load_job": "machine.jobs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gearwise' has no attribute {name!r}")
    return getattr(import_module(f"gearwise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
