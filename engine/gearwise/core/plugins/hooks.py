"""The hooks that a plugin implements."""

from __future__ import annotations

import os
from collections.abc import Iterable

import pluggy

PROJECT = "gearwise"
#: A plugin may set `gearwise_api = N` to say that it needs at least this version of the hooks.
#: Version 2 has `gearwise_kinds`.
API_VERSION = 2

hookimpl = pluggy.HookimplMarker(PROJECT)
_hookspec = pluggy.HookspecMarker(PROJECT)


@_hookspec
def gearwise_catalogs() -> Iterable[str | os.PathLike[str]]:
    """Return the paths of the plugin's catalog manifests."""
    return ()


@_hookspec
def gearwise_rule_sets() -> Iterable[str | os.PathLike[str]]:
    """Return the paths of the plugin's rule sets."""
    return ()


@_hookspec
def gearwise_kinds() -> Iterable[str | os.PathLike[str]]:
    """Return the paths of the plugin's kind files."""
    return ()
