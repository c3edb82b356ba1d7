"""Select servo gearboxes and couplings by the manufacturers' own procedures.

The names below and `gearwise.testing` are the whole public API. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gearwise.catalogs.model import Catalog
    from gearwise.engine import Engine
    from gearwise.errors import Fault, GearwiseError
    from gearwise.jobs.load import load_job
    from gearwise.jobs.model import Job
    from gearwise.registry.hooks import hookimpl
    from gearwise.remedies.model import Remedy
    from gearwise.results import Selection
    from gearwise.rulesets.model import RuleSet
    from gearwise.screening.result import Screening
    from gearwise.selection.outcome import CheckResult, Quantity
    from gearwise.selection.ranking import Candidate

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
    "Candidate": "selection.ranking",
    "Catalog": "catalogs.model",
    "CheckResult": "selection.outcome",
    "Engine": "engine",
    "Fault": "errors",
    "GearwiseError": "errors",
    "Job": "jobs.model",
    "Quantity": "selection.outcome",
    "Remedy": "remedies.model",
    "RuleSet": "rulesets.model",
    "Screening": "screening.result",
    "Selection": "results",
    "hookimpl": "registry.hooks",
    "load_job": "jobs.load",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gearwise' has no attribute {name!r}")
    return getattr(import_module(f"gearwise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
