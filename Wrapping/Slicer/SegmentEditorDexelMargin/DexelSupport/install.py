"""Installs dexelmorph into Slicer's Python on first use, after asking the user.

It comes from a wheel that the extension carries in its folder Wheels, so no package index and no network is needed.
"""

from __future__ import annotations

import importlib.metadata
import importlib.util
import subprocess
import sys
import zipfile
from pathlib import Path

import slicer

from . import too_old
from . import tr as _

WHEELS = Path(__file__).parent / "Wheels"


def require_dexelmorph() -> None:
    """Returns once dexelmorph can be imported, or raises a RuntimeError that tells the user what to do."""
    if message := too_old():
        raise RuntimeError(message)
    if "dexelmorph" in sys.modules:
        return
    wheel = _fitting_wheel()
    if wheel and not _is_installed(wheel):
        _ask_and_install(wheel)
    if not importlib.util.find_spec("dexelmorph"):
        raise RuntimeError(
            _("This copy of DexelMorphology has no dexelmorph wheel for this system; put one in {folder}.").format(
                folder=WHEELS
            )
        )
    try:
        importlib.import_module("dexelmorph")
    except ImportError as error:
        raise RuntimeError(_("dexelmorph is installed, but does not load: {error}").format(error=error)) from error


def _ask_and_install(wheel: Path) -> None:
    """Installs the wheel with pip. Raises RuntimeError if the user declines, or if pip fails."""
    question = _("DexelMorphology needs its Python package. Install {name}, which came with the extension?")
    if not slicer.util.confirmOkCancelDisplay(question.format(name=wheel.name)):
        raise RuntimeError(_("DexelMorphology cannot run until its Python package is installed."))
    try:
        slicer.util.pip_install(["--no-index", "--no-deps", "--force-reinstall", str(wheel)])
    except subprocess.CalledProcessError as error:
        message = _("{name} could not be installed; the application log says why.")
        raise RuntimeError(message.format(name=wheel.name)) from error
    importlib.invalidate_caches()


def _fitting_wheel() -> Path | None:
    """Returns the newest of the extension's wheels that runs on this system and this Python, or None."""
    from packaging.tags import sys_tags
    from packaging.utils import parse_wheel_filename

    supported = set(sys_tags())
    versions = {}
    for wheel in WHEELS.glob("dexelmorph-*.whl"):
        _name, version, _build, tags = parse_wheel_filename(wheel.name)
        if tags & supported:
            versions[version] = wheel
    return versions[max(versions)] if versions else None


def _is_installed(wheel: Path) -> bool:
    """Returns whether exactly this wheel is installed.

    Its files are compared byte for byte, because an update may keep the version number, and not every pip records a
    hash.
    """
    try:
        package = importlib.metadata.distribution("dexelmorph")
        with zipfile.ZipFile(wheel) as archive:
            names = [name for name in archive.namelist() if ".dist-info/" not in name and not name.endswith("/")]
            return all(Path(str(package.locate_file(name))).read_bytes() == archive.read(name) for name in names)
    except (importlib.metadata.PackageNotFoundError, OSError, zipfile.BadZipFile):
        return False
