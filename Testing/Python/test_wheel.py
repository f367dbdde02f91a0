"""The wheel that is installed stands on its own."""

import inspect
import json
import subprocess
import sys
from importlib import metadata

import dexelmorph as dm

PROBE = """
import json, sys
before = set(sys.modules)
import dexelmorph
assert dexelmorph.dilate([[0, 0, 0], [0, 1, 0], [0, 0, 0]], 1).sum() == 5
packages = {name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names
print(json.dumps([sorted(packages), sorted({line.split()[-1] for line in open("/proc/self/maps") if ".so" in line})]))
"""


def test_it_needs_only_numpy_and_carries_its_own_tbb(tmp_path):
    packages, libraries = json.loads(subprocess.check_output([sys.executable, "-I", "-c", PROBE], cwd=tmp_path))
    assert [name for name in packages if not name.startswith("_")] == ["dexelmorph", "numpy"]
    assert [need for need in metadata.requires("dexelmorph") if "extra" not in need] == ["numpy>=1.24"]
    assert {path.split("/")[-2] for path in libraries if "libtbb" in path or "libhwy" in path} == {"dexelmorph.libs"}
    assert not [path for path in libraries if "libitk" in path.lower() or "libvtk" in path.lower()]


def test_types_and_docstrings_are_shipped():
    assert {"py.typed", "_core.pyi"} <= {file.name for file in metadata.files("dexelmorph")}
    public = [getattr(dm, name) for name in dm.__all__]
    public += [member for name, member in vars(dm.Dexels).items() if not name.startswith("_")]
    assert [item for item in public if not inspect.getdoc(item)] == []


def test_version_is_that_of_the_program(dexel):
    assert dm.__version__ in dexel("--version").split()
