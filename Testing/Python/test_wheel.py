"""The wheel that is installed stands on its own."""

import inspect
import json
import os
import signal
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import dexelmorph as dm
import program

PACKAGE = Path(dm.__file__).parent

# pip puts scripts beside the interpreter, or with --target beside the package.
LAUNCHER = next(path for path in (PACKAGE.parent / "bin/dexel", Path(sys.prefix, "bin/dexel")) if path.exists())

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


def test_it_puts_a_native_program_on_the_path(tmp_path):
    """auditwheel would replace a program that needs the wheel's libraries by a slow script."""
    assert LAUNCHER.read_bytes()[:4] == b"\x7fELF"
    (tmp_path / "link").symlink_to(LAUNCHER)
    command = [tmp_path / "link", "dilate", program.FILES / "clean.nii.gz", tmp_path / "ours.nrrd", "--radius", "2"]
    subprocess.run(command, check=True, capture_output=True)
    program.notes(*command[1:3], tmp_path / "theirs.nrrd", "--radius", 2)
    assert (tmp_path / "ours.nrrd").read_bytes() == (tmp_path / "theirs.nrrd").read_bytes()

    for arguments in (["info", program.FILES / "zip64.3mf"], ["convert", tmp_path / "ours.nrrd", tmp_path / "a.tif"]):
        done = subprocess.run([LAUNCHER, *arguments], capture_output=True, text=True)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        assert "needs the full build" in done.stderr


def test_it_reads_dicom_where_dcmtk_has_no_dictionary(data, tmp_path):
    folder, bare = data / "dicom/rtstruct_sarcoma", os.environ | {"DCMDICTPATH": str(tmp_path / "none.dic")}
    script = "import dexelmorph; print(dexelmorph.read('RS.dcm', like='ct'))"
    for command in ([LAUNCHER, "info", "RS.dcm", "--like", "ct"], [sys.executable, "-c", script]):
        assert b"GTV_Mass_CT" in subprocess.check_output(command, cwd=folder, env=bare)


def test_all_that_it_contains_has_a_licence_notice():
    carried = {path.name.split(".")[0].rsplit("-", 1)[0] for path in PACKAGE.parent.glob("dexelmorph.libs/*")}
    built_in = {"CLI11", "Eigen3", "dejavu", "nanobind", "nlohmann_json", "robin-map", "stb"}
    assert carried | built_in <= {path.parent.name for path in PACKAGE.glob("licenses/*/*")}


COUNT_THREADS = """
import os, numpy, dexelmorph
mask = numpy.random.default_rng(0).random((100, 100, 100)) < 0.01
before = len(os.listdir("/proc/self/task"))
dexelmorph.distance(mask, threads={})
print(len(os.listdir("/proc/self/task")) - before)
"""


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one CPU gets no worker in any case")
@pytest.mark.parametrize(
    ("variables", "threads", "has_workers"),
    [
        ({"OMP_NUM_THREADS": "1,4"}, None, False),
        ({"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": "1", "OMP_NUM_THREADS": "2"}, None, False),
        ({"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": "2", "OMP_NUM_THREADS": "1"}, None, True),
        ({"OMP_NUM_THREADS": "1"}, 2, True),
    ],
)
def test_thread_variables_set_the_default(variables, threads, has_workers):
    workers = subprocess.check_output([sys.executable, "-c", COUNT_THREADS.format(threads)], env=os.environ | variables)
    assert (int(workers) > 0) == has_workers


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_forked_child_works_on_without_the_threads_of_its_parent():
    mask = np.random.default_rng(0).random((100, 100, 100)) < 0.01
    expected = dm.distance(mask, threads=2)
    if (child := os.fork()) == 0:
        is_right = False
        try:
            signal.alarm(60)
            is_right = np.array_equal(dm.distance(mask, threads=2), expected)
        finally:
            os._exit(0 if is_right else 1)
    assert os.waitpid(child, 0)[1] == 0
