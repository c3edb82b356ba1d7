"""The public API: `Engine`, and the types that it takes and returns."""

# A public class must be defined before an object of it is unpickled.
from gearwise.api import inputs, results

__all__ = ["inputs", "results"]
