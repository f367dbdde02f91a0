"""What the extension's modules share: the translation of texts, and the check of Slicer's version.

This package must run in any Slicer 5, so that the user of an old one can be told to update. It therefore avoids the
newer syntax of Python.
"""

import sys
from typing import Optional

try:
    from slicer.i18n import tr
except ImportError:  # Slicer before 5.4 has no translations, and neither has the slicer-core package.
    tr = str

__all__ = ["too_old", "tr"]

_ = tr

# The oldest Python that dexelmorph runs in. Slicer 5.8 has 3.9, and Slicer 5.10 has 3.12.
OLDEST_PYTHON = (3, 11)


def too_old() -> Optional[str]:  # noqa: UP045
    """Returns a message for the user if this Slicer is too old to run dexelmorph, and otherwise None."""
    if sys.version_info[:2] >= OLDEST_PYTHON:
        return None
    return str(_("DexelMorphology needs 3D Slicer 5.10 or later."))
