"""From structure set to structure set: the program on the contours, against itself on their voxels."""

import functools
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import SimpleITK

from image_cases import data_file
from timing import OURS, PROGRAMS, THREADS, Row, race

SARCOMA, BREAST = "dicom/rtstruct_sarcoma", "dicom/rtstruct_breast"
BY_VOXELS = "DexelMorphology by voxels"

# The breast's contours lie on this many slices, this many millimetres apart. Only the highest slice is published.
BREAST_SLICES, BREAST_GAP = 98, 3


def repeat_breast_slice(folder: Path) -> Path:
    """Writes a scan for the breast's contours, whose every slice is a copy of the one that there is."""
    image = SimpleITK.ReadImage(data_file(f"{BREAST}/ct.0.dcm"))
    x, y, top = image.GetOrigin()
    writer = SimpleITK.ImageFileWriter()
    writer.KeepOriginalImageUIDOn()
    for index in range(BREAST_SLICES):
        image.SetOrigin((x, y, top - BREAST_GAP * index))
        image.SetMetaData("0020|0032", "\\".join(f"{number:.4f}" for number in image.GetOrigin()))
        image.SetMetaData("0008|0018", f"2.25.{index + 1}")
        writer.SetFileName(str(folder / f"{index}.dcm"))
        writer.Execute(image)
    return folder


def run(name: str, patient: str, arguments: str) -> Row:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as slices:
        plan = data_file(f"{patient}/{'rtss' if patient == BREAST else 'RS'}.dcm")
        scan = repeat_breast_slice(Path(slices)) if patient == BREAST else plan.with_name("ct")
        outputs = {tool: Path(folder, f"{tool}.dcm") for tool in (OURS, BY_VOXELS)}
        operation, *options = f"{arguments} --name New --threads {THREADS} --quiet".split()
        commands = {
            tool: [PROGRAMS / "dexel", operation, plan, outputs[tool], "--like", scan, *options] for tool in outputs
        }
        commands[BY_VOXELS] += ["--measure", "voxels"]
        calls = {
            tool: functools.partial(subprocess.run, command, check=True, capture_output=True)
            for tool, command in commands.items()
        }
        return race(name, dict(calls), lambda tool, _: f"{outputs[tool].stat().st_size / 1000:.0f} kB")


def cases() -> dict[str, Callable[[str], Row]]:
    jobs = {
        "target margins/sarcoma, dilate 5": (SARCOMA, "dilate --radius 5"),
        "target margins/sarcoma, six margins": (SARCOMA, "dilate --margins L=5,R=5,A=7,P=3,S=10,I=10"),
        "target margins/breast, dilate 10": (BREAST, "dilate --segment Breast --radius 10"),
        "body outlines/breast, erode 3": (BREAST, "erode --segment BODY --radius 3"),
        "body outlines/breast, erode 10": (BREAST, "erode --segment BODY --radius 10"),
    }
    return {
        name: functools.partial(run, patient=patient, arguments=arguments)
        for name, (patient, arguments) in jobs.items()
    }
