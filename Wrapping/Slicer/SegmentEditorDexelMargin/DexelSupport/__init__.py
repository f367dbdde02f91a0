"""What the extension's modules share. This package runs in any Slicer 5, so that an old one can be told so."""

import sys
from typing import Optional

try:
    from slicer.i18n import tr
except ImportError:  # Before Slicer 5.4, and in slicer-core.
    tr = str

__all__ = ["too_old", "tr"]

_ = tr
OLDEST_PYTHON = (3, 11)


def too_old() -> Optional[str]:  # noqa: UP045
    """What to tell the user, if this Slicer cannot run dexelmorph."""
    if sys.version_info[:2] >= OLDEST_PYTHON:
        return None
    return str(_("DexelMorphology needs 3D Slicer 5.10 or later."))
