"""Packages the Slicer extension, with the dexelmorph wheels inside it.

With --slicer it writes an archive for "Install from file" in the Extensions Manager. With --publish it writes the
repository that the Extensions Index builds, and the entry to submit there.
"""

import argparse
import json
import re
import shutil
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "Wrapping/Slicer"
NAME = "DexelMorphology"
CATEGORY = "Segmentation"
SCHEMA = (
    "https://raw.githubusercontent.com/Slicer/Slicer/main/Schemas/slicer-extension-catalog-entry-schema-v1.0.1.json#"
)
# The notices of the libraries are inside each wheel, as NOTICE.md says.
LEGAL = "LICENSE", "NOTICE.md"
FOLDERS = {
    "DexelGuidePlanner": "qt-scripted-modules",
    "SegmentEditorDexelMargin": "qt-scripted-modules",
    "DexelModels": "cli-modules",
}


def copy_source(folder: Path, wheels: list[Path]) -> None:
    shutil.copytree(SOURCE, folder, ignore=shutil.ignore_patterns("__pycache__", "Wheels"), dirs_exist_ok=True)
    for name in LEGAL:
        shutil.copy(ROOT / name, folder)
    home = folder / "SegmentEditorDexelMargin/DexelSupport/Wheels"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir()
    for wheel in wheels:
        shutil.copy(wheel, home)


def write_archive(output: Path, wheels: list[Path], version: str, mac_revision: str | None) -> Path:
    """Laid out as Slicer's own packaging does it, which would take a build tree of Slicer."""
    name = f"{NAME}-Slicer-{version}" + (f"-macosx-{mac_revision}" if mac_revision else "")
    with tempfile.TemporaryDirectory() as scratch:
        source, top = Path(scratch, "source"), Path(scratch, name)
        copy_source(source, wheels)
        home = top / f"Slicer.app/Contents/Extensions-{mac_revision}/{NAME}" if mac_revision else top
        for module, kind in FOLDERS.items():
            place = home / f"lib/Slicer-{version}" / kind
            shutil.copytree(source / module, place, ignore=shutil.ignore_patterns("CMakeLists.txt"), dirs_exist_ok=True)

        facts = dict(re.findall(r'set\(EXTENSION_(\w+) "(.*)"\)', (source / "CMakeLists.txt").read_text()))
        lines = [f"{key.lower()} {facts[key]}" for key in ("CONTRIBUTORS", "DESCRIPTION", "DEPENDS")]
        share = home / f"share/Slicer-{version}"
        share.mkdir(parents=True)
        (share / f"{NAME}.s4ext").write_text("\n".join([*lines, f"category {CATEGORY}", "enabled 1", ""]))
        for legal in LEGAL:
            shutil.copy(source / legal, share)
        with tarfile.open(output / f"{name}.tar.gz", "w:gz") as archive:
            archive.add(top, name)
    return output / f"{name}.tar.gz"


def write_repository(output: Path, wheels: list[Path], repository: str) -> Path:
    """The Index reads the addresses from the text of CMakeLists.txt, so they cannot be variables."""
    folder = output / repository.split("/")[1]
    copy_source(folder, wheels)
    shutil.copy(ROOT / "docs/images/planner.png", folder / "Screenshot.png")
    files = f"https://raw.githubusercontent.com/{repository}/main"
    addresses = {
        "HOMEPAGE": f"https://github.com/{repository}",
        "ICONURL": f"{files}/{NAME}.png",
        "SCREENSHOTURLS": f"{files}/Screenshot.png",
    }
    text = (folder / "CMakeLists.txt").read_text()
    for key, address in addresses.items():
        text = text.replace(f'set(EXTENSION_{key} "")', f'set(EXTENSION_{key} "{address}")')
    (folder / "CMakeLists.txt").write_text(text)
    entry = {
        "$schema": SCHEMA,
        "build_dependencies": [],
        "build_subdirectory": ".",
        "category": CATEGORY,
        "scm_revision": "main",
        "scm_url": f"https://github.com/{repository}.git",
        "tier": 1,
    }
    (output / f"{NAME}.json").write_text(json.dumps(entry, indent=2) + "\n", newline="\n")
    return folder


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--slicer", metavar="X.Y", help="the version of Slicer, such as 5.10")
    goal.add_argument("--publish", metavar="OWNER/SlicerNAME", help="the GitHub repository that will hold it")
    parser.add_argument("--mac-revision", metavar="N", help="for macOS: slicer.app.revision of that Slicer")
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    parser.add_argument("wheels", nargs="*", type=Path, help="by default those in dist/ for Python 3.12 and later")
    given = parser.parse_args(words)
    wheels = given.wheels or sorted(ROOT.glob("dist/dexelmorph-*-abi3-*.whl"))
    if not wheels:
        parser.error("dist/ has no wheel for Slicer; run PYTHON=python3.12 Utilities/python-tasks wheel first")
    for wheel in wheels:
        if not (wheel.is_file() and wheel.match("dexelmorph-*.whl")):
            parser.error(f"{wheel} is no wheel of dexelmorph")
    if given.slicer is not None and not re.fullmatch(r"\d+\.\d+", given.slicer):
        parser.error("--slicer takes the first two numbers of the version, such as 5.10")
    if given.publish is not None and not re.fullmatch(r"[\w-]+/Slicer[\w.-]+", given.publish):
        parser.error("--publish takes OWNER/NAME, and the Index wants a NAME that starts with Slicer")
    given.output.mkdir(parents=True, exist_ok=True)
    if given.slicer:
        print(write_archive(given.output, wheels, given.slicer, given.mac_revision))
    else:
        print(write_repository(given.output, wheels, given.publish))


if __name__ == "__main__":
    main()
