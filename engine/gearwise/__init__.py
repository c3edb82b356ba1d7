"""Select servo gearboxes and couplings by the manufacturers' own procedures.

The names below and `gearwise.testing` are the whole public API. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gearwise.errors import Fault, GearwiseError
    from gearwise.registry.hooks import hookimpl

__version__ = "0.1.0"
__all__ = ["Fault", "GearwiseError", "hookimpl"]

_HOMES = {
    "Fault": "errors",
    "GearwiseError": "errors",
    "hookimpl": "registry.hooks",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gearwise' has no attribute {name!r}")
    return getattr(import_module(f"gearwise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
