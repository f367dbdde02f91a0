"""Messages carry codes, so that a script need not match their text."""

import json
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
import SimpleITK as sitk

import dexelmorph as dm
import program
from support import ROOT, cuboid

SOURCES = [
    path for folder in ("Modules", "Wrapping/Python/src") for path in (ROOT / folder).rglob("*") if path.is_file()
]
TEXT = "\n".join(path.read_text(encoding="utf-8") for path in SOURCES if path.suffix in (".h", ".cxx"))


def cube(size=12):
    return np.pad(np.ones((4, 4, 4), np.uint8), (size - 4) // 2)


def test_the_manual_lists_just_the_codes_that_are_given():
    given = set(re.findall(r'\b(?:Note|Compose)\(\s*(?:[\w.>()-]+,\s*)?"([a-z]+(?:-[a-z]+)*)",', TEXT))
    given |= set(re.findall(r'GetGeneralCode\(\) const(?: override)?\s*{\s*return "([a-z-]+)"', TEXT))
    listed = re.findall(r"^\| `([a-z-]+)` \|", (ROOT / "docs/messages.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(listed) == given
    assert len(listed) == len(given)


def test_every_option_that_a_message_mentions_exists():
    table = (ROOT / "Modules/Pipeline/src/Options/dexelOptionTable.cxx").read_text(encoding="utf-8")
    mentioned = set(re.findall(r'OptionName(?: \w+)?\{ "([a-z-]+)"', TEXT))
    assert "pad" in mentioned
    assert mentioned <= set(re.findall(r'\{ "([a-z-]+)", Type::', table))


def test_a_warning_and_an_error_carry_their_codes():
    with pytest.warns(dm.DexelWarning, match="pad=True") as caught:
        dm.dilate(cube(), 6)
    assert [(one.message.code, one.message.options) for one in caught] == [("cut-off", ("pad",))]
    assert caught[0].filename == __file__

    with pytest.raises(ValueError, match="threshold=") as raised:
        dm.dilate(cube() / 2, 1)
    assert pickle.loads(pickle.dumps(raised.value)).code == "grey-values"


def test_the_program_prints_its_summary_and_notes_as_json(tmp_path):
    image = sitk.GetImageFromArray(cube())
    image.SetSpacing((1, 1, 3))
    sitk.WriteImage(image, tmp_path / "in.nrrd")
    arguments = ("dilate", tmp_path / "in.nrrd", tmp_path / "out.nrrd", "--radius", 2.5, "--json", "--quiet")
    done = program.start(*arguments)
    said = json.loads(done.stdout)
    assert done.stderr == ""
    assert said["foreground_voxels"] == program.voxels(tmp_path / "out.nrrd").sum()
    assert said["margin"] == {
        "asked": dict.fromkeys("LRPASI", 2.5),
        "reached": dict.fromkeys("LRPA", 2) | {"S": 0, "I": 0},
    }
    assert [(note["code"], note["options"]) for note in said["notes"]] == [("short-margin", ["round"])]


@pytest.mark.parametrize(("radius", "status", "code"), [("-1", 2, "usage"), ("1", 1, "unreadable-file")])
def test_the_program_prints_a_failure_as_json(radius, status, code, tmp_path):
    done = program.start("dilate", tmp_path / "absent.nrrd", tmp_path / "out.nrrd", "--radius", radius, "--json")
    assert (done.returncode, json.loads(done.stdout)["error"]["code"]) == (status, code)


def run_script(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)


@pytest.mark.skipif(sys.platform != "linux", reason="It limits the address space")
def test_running_out_of_memory_says_what_did_not_fit():
    done = run_script("""
import resource, numpy, dexelmorph
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
try:
    dexelmorph.Dexels(numpy.ones((4, 5, 6), bool)).dilate(4000, pad=True, threads=1)
except MemoryError as error:
    print(error.code, error)
""")
    assert done.stdout.startswith("out-of-memory out of memory: the work to dilate an image of 6 x 5 x 4"), done


@pytest.mark.parametrize("progress", ["None", "float"])
def test_a_script_may_exit_while_its_threads_still_work(progress):
    done = run_script(f"""
import numpy, dexelmorph
from multiprocessing.pool import ThreadPool
mask = numpy.pad(numpy.random.default_rng(0).random((100, 100, 100)) < 0.01, 10)
for _ in ThreadPool(4).imap(lambda _: dexelmorph.dilate(mask, 5, progress={progress}), range(1000)):
    break
""")
    assert (done.returncode, done.stderr) == (0, "")


def test_dexels_of_an_image_are_pickled_whole():
    labels = cube() * np.uint16(300)
    labels[5, 5, 5] = 7
    dexels = dm.Dexels(dm.Image(np.asfortranarray(labels), (1, 2, 3), (4, 5, 6), "SPL")).dilate(3, pad=True)
    before, after = dexels.to_image(), pickle.loads(pickle.dumps(dexels)).to_image()
    assert after.array.dtype == np.uint16
    assert np.array_equal(after.array, before.array)
    assert (after.spacing, after.origin) == (before.spacing, before.origin)


def test_dexels_of_each_library_s_image_are_pickled():
    import itk
    import nibabel

    from_itk = itk.image_from_array(cube())
    from_itk["name"] = "cube"
    for image in (from_itk, sitk.GetImageFromArray(cube()), nibabel.Nifti1Image(cube(), np.eye(4))):
        result = pickle.loads(pickle.dumps(dm.Dexels(image))).to_image()
        assert type(result) is type(image)
        assert dm.info(result)["labels"][1]["voxels"] == 64
        assert image is not from_itk or result["name"] == "cube"


def test_dexels_of_a_mesh_are_pickled_without_loss():
    box = dm.Dexels(cuboid((0, 0, 0), (4, 5, 6)), 0.25)
    wall = box.dilate(1, progress=lambda _: None) - box - cuboid((1, 1, -2), (2, 2, 2))
    copy = pickle.loads(pickle.dumps(wall))
    assert copy.volume == wall.volume
    assert np.array_equal(copy.to_mesh().vertices, wall.to_mesh().vertices)
