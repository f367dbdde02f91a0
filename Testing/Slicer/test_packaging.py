"""The extension's package, and its installing of the wheel: with real pip, in a new environment."""

import ast
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import packaging
import pytest

from package_extension import main as package
from support import ROOT

# Slicer's part in installing: a question, and pip. It prints what was asked, and then the package's content.
FIRST_USE = """
import subprocess, sys, types
def confirm(text):
    print("asked")
    return sys.argv[1] == "yes"
def pip_install(words):
    subprocess.run([sys.argv[2], "-m", "pip", "--python", sys.executable, "install", "--quiet", *words], check=True)
util = types.SimpleNamespace(confirmOkCancelDisplay=confirm, pip_install=pip_install)
sys.modules["slicer"] = types.SimpleNamespace(util=util)
sys.path += sys.argv[3:]
from DexelSupport.install import require_dexelmorph
try:
    require_dexelmorph()
    import dexelmorph
    print(dexelmorph.build)
except RuntimeError as error:
    print(error)
"""


def make_wheel(folder, build, tag="py3-none-any", imports="sys"):
    path = folder / f"dexelmorph-0.1.0-{tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr("dexelmorph/__init__.py", f"import {imports}; build = {build!r}")
        facts = "dexelmorph-0.1.0.dist-info"
        wheel.writestr(
            f"{facts}/METADATA", "Metadata-Version: 2.1\nName: dexelmorph\nVersion: 0.1.0\nRequires-Dist: numpy\n"
        )
        wheel.writestr(f"{facts}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{facts}/RECORD", "dexelmorph/__init__.py,,\n")
    return str(path)


def unpack(folder, *words):
    package(["--slicer", "5.10", "--output", str(folder), *words])
    subprocess.run(["tar", "-xzf", next(folder.glob("*.tar.gz")), "-C", folder], check=True)
    return next(path for path in folder.iterdir() if path.is_dir())


def test_first_use_installs_the_wheel_that_fits_after_asking(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "slicer"], check=True)
    (tmp_path / "libraries").mkdir()
    (tmp_path / "libraries/packaging").symlink_to(Path(packaging.__file__).parent)

    def use(answer, extension):
        paths = extension / "lib/Slicer-5.10/qt-scripted-modules", tmp_path / "libraries"
        words = [tmp_path / "slicer/bin/python", "-I", "-B", "-c", FIRST_USE, answer, sys.executable, *paths]
        return subprocess.check_output(words, text=True).splitlines()

    foreign = make_wheel(tmp_path, "foreign", "cp312-abi3-win_amd64")
    assert "no dexelmorph wheel for this system" in use("yes", unpack(tmp_path / "foreign", foreign))[0]
    first = unpack(tmp_path / "first", foreign, make_wheel(tmp_path, "first"))
    assert use("no", first) == ["asked", "DexelMorphology cannot run until its Python package is installed."]
    assert use("yes", first) == ["asked", "first"]
    assert use("yes", first) == ["first"]
    assert use("yes", unpack(tmp_path / "update", make_wheel(tmp_path, "update"))) == ["asked", "update"]
    assert "does not load" in use("yes", unpack(tmp_path / "unfit", make_wheel(tmp_path, "", imports="absent")))[1]
    Path(make_wheel(tmp_path, "")).write_text("damaged")
    assert "could not be installed" in use("yes", unpack(tmp_path / "bad", *map(str, tmp_path.glob("*any.whl"))))[1]


def test_archive_has_its_files_where_slicer_looks(tmp_path):
    top = unpack(tmp_path / "out", "--mac-revision", "34045", make_wheel(tmp_path, ""))
    home = top / "Slicer.app/Contents/Extensions-34045/DexelMorphology"
    assert "category Segmentation\n" in (home / "share/Slicer-5.10/DexelMorphology.s4ext").read_text()
    modules = {path.stem for path in home.glob("lib/Slicer-5.10/qt-scripted-modules/*.py")}
    assert modules == {"DexelGuidePlanner", "SegmentEditorDexelMargin"}
    scripts = list(home.glob("lib/Slicer-5.10/cli-modules/*.py"))
    assert [script.with_suffix(".xml").exists() for script in scripts] == [True, True]


def test_repository_for_the_index_names_files_that_it_holds(tmp_path):
    package(["--publish", "owner/SlicerDexel", "--output", str(tmp_path), make_wheel(tmp_path, "")])
    folder, address = tmp_path / "SlicerDexel", "https://raw.githubusercontent.com/owner/SlicerDexel/main/"
    pictures = [
        word.removeprefix(address) for word in (folder / "CMakeLists.txt").read_text().split('"') if address in word
    ]
    assert [(folder / picture).read_bytes()[1:4] for picture in pictures] == [b"PNG", b"PNG"]
    assert (folder / "LICENSE").exists()
    assert list(folder.glob("SegmentEditorDexelMargin/DexelSupport/Wheels/*.whl"))
    assert json.loads((tmp_path / "DexelMorphology.json").read_text())["scm_url"].endswith("owner/SlicerDexel.git")


@pytest.mark.parametrize(
    "words", [["--slicer", "5.10.0"], ["--publish", "owner/Dexel"], ["--slicer", "5.10", "LICENSE"]]
)
def test_bad_arguments_write_nothing(tmp_path, words):
    with pytest.raises(SystemExit):
        package(["--output", str(tmp_path / "out"), *words, make_wheel(tmp_path, "")])
    assert not (tmp_path / "out").exists()


def test_an_old_slicer_can_parse_every_file():
    """Slicer compiles them all as it starts, and up to 5.8 its Python is 3.9."""
    files = list(ROOT.glob("Wrapping/Slicer/**/*.py"))
    assert len([ast.parse(file.read_text(), file, feature_version=(3, 9)) for file in files]) > 20
