"""Surfaces on a scan's grey edge, and margins between voxels, in the program and in Python, held to a known ball."""

import json
import warnings

import dask.array
import nibabel
import numpy as np
import pytest
import SimpleITK as sitk

import dexelmorph
from program import centres, notes, refusal, start, voxels

RADIUS = 15
SPACING = (1.17, 1.17, 3)

# Interpolating the distance across a slice of 3 mm is up to 3^2 / (8 * 15) mm out.
TRUE_TO = 0.08


@pytest.fixture(autouse=True)
def scan(tmp_path, monkeypatch):
    """A ball whose edge is at 300, as ct.nrrd, and its voxels as mask.nrrd. The axes are flipped and permuted."""
    monkeypatch.chdir(tmp_path)
    image = sitk.Image(43, 43, 19, sitk.sitkInt16)
    image.SetSpacing(SPACING)
    image.SetDirection((0, 1, 0, -1, 0, 0, 0, 0, -1))
    image.SetOrigin((-24.4, 24.7, 27.7))
    values = sitk.GetImageFromArray(np.round(300 + 400 * (RADIUS - distances(image))).astype(np.int16))
    values.CopyInformation(image)
    sitk.WriteImage(values, "ct.nrrd")
    sitk.WriteImage(values >= 300, "mask.nrrd")
    return values


def distances(image):
    return np.linalg.norm(centres(image), axis=-1)


def error_of(surface, radius=RADIUS):
    """Of a mesh, or of a binary STL file."""
    if isinstance(surface, str):
        facets = np.fromfile(surface, [("normal", "3f4"), ("corners", "(3,3)f4"), ("spare", "u2")], offset=84)
        points = facets["corners"].reshape(-1, 3)
    else:
        points = surface.vertices
    return np.abs(np.linalg.norm(points, axis=1) - radius).max()


def mean_margin(image):
    def radius_of(mask):
        return np.cbrt(np.count_nonzero(voxels(mask)) * np.prod(SPACING) * 3 / (4 * np.pi))

    return radius_of(image) - radius_of("mask.nrrd")


def run(*arguments):
    done = start(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the margin is short")
        return function(*arguments, **options)


@pytest.mark.parametrize("command", [["convert"], ["islands", "--largest", 1], ["fill"]])
def test_a_threshold_gives_the_grey_edge_and_its_voxels_back(command):
    assert notes(command[0], "ct.nrrd", "bone.stl", "--threshold", 300, *command[1:]) == ""
    assert error_of("bone.stl") < TRUE_TO
    notes("convert", "bone.stl", "back.nrrd", "--like", "ct.nrrd")
    assert np.array_equal(voxels("back.nrrd"), voxels("mask.nrrd"))


def test_python_gives_the_grey_edge_of_any_layout(scan):
    assert error_of(dexelmorph.to_mesh(scan, threshold=300)) < TRUE_TO
    assert error_of(dexelmorph.to_mesh(dexelmorph.closing(dexelmorph.Dexels(scan, threshold=300), 2))) < TRUE_TO
    assert error_of(dexelmorph.to_mesh(scan >= 300)) > 0.3

    array = voxels(scan)
    volume = dexelmorph.info(dexelmorph.to_mesh(scan, threshold=300))["volume"]
    for other in (np.asfortranarray(array), array[::-1, :, ::-1], array.astype(">f4")):
        mask = np.ascontiguousarray(other >= 300)
        for surface in (
            dexelmorph.to_mesh(other, SPACING[::-1], threshold=300),
            dexelmorph.to_mesh(mask, SPACING[::-1], refine=other, level=300),
        ):
            assert dexelmorph.info(surface)["volume"] == pytest.approx(volume, rel=5e-4)


def test_offsets_start_from_the_grey_edge(scan):
    notes("dilate", "ct.nrrd", "a.stl", "--threshold", 300, "--radius", 1, "--spacing", 0.5)
    notes("erode", "mask.nrrd", "b.stl", "--refine", "ct.nrrd", "--level", 300, "--radius", 1, "--spacing", 0.5)
    grown = dexelmorph.apply_to_surface(scan, "dilate", 1, 0.5, threshold=300)

    # The flat triangles between the vertices lie as much further inside the ball again.
    assert max(error_of("a.stl", 16), error_of("b.stl", 14), error_of(grown, 16)) < 2.5 * TRUE_TO


def test_the_threshold_of_a_mask_stays_smooth():
    notes("convert", "mask.nrrd", "plain.stl")
    notes("convert", "mask.nrrd", "thresholded.stl", "--threshold", 1)
    assert error_of("thresholded.stl") == error_of("plain.stl")


@pytest.mark.parametrize("output", ["mask.nii.gz", "mask.seg.nrrd"])
def test_a_cropped_mask_is_refined_by_a_scan_in_another_order(scan, output):
    sitk.WriteImage(sitk.DICOMOrient(scan, "SRA"), "turned.mha")
    sitk.WriteImage((scan >= 300)[6:37, 5:38, 3:16], "cropped.nrrd")
    notes("convert", "cropped.nrrd", output)
    assert notes("convert", output, "bone.stl", "--refine", "turned.mha", "--level", 300) == ""
    assert error_of("bone.stl") < TRUE_TO
    refined = dexelmorph.to_mesh(sitk.ReadImage(output), refine=sitk.ReadImage("turned.mha"), level=300)
    assert error_of(refined) < TRUE_TO


def test_a_wrong_scan_or_level_is_told(scan):
    assert "--level" in notes("convert", "mask.nrrd", "a.stl", "--refine", "ct.nrrd", "--level", 3000)
    with pytest.warns(dexelmorph.DexelWarning, match="only 0% of the surface"):
        dexelmorph.to_mesh(scan >= 300, refine=scan, level=3000)
    assert "--level" in refusal("convert", "mask.nrrd", "a.stl", "--refine", "ct.nrrd")
    assert "--refine" in refusal("convert", "mask.nrrd", "a.stl", "--level", 300)
    assert "absent.nrrd" in refusal("convert", "mask.nrrd", "a.stl", "--refine", "absent.nrrd", "--level", 300)
    assert "--refine" in refusal("dilate", "mask.nrrd", "a.nrrd", "--radius", 3, "--refine", "ct.nrrd", "--level", 300)
    scan.SetSpacing((1, 1, 3))
    sitk.WriteImage(scan, "other.nrrd")
    assert "spacing" in refusal("convert", "mask.nrrd", "a.stl", "--refine", "other.nrrd", "--level", 300)


def test_a_boolean_that_cuts_the_edge_away_does_not_blame_the_level(scan):
    sitk.WriteImage(scan >= 3000, "core.nrrd")
    assert "--level" not in notes("intersect", "ct.nrrd", "core.nrrd", "a.stl", "--threshold", 300)


@pytest.mark.parametrize("output", ["grown.nrrd", "grown.seg.nrrd"])
def test_a_margin_from_the_surface_is_right_on_average(scan, output):
    notes("dilate", "mask.nrrd", output, "--radius", 3, "--measure", "surface")
    assert mean_margin(output) == pytest.approx(3, abs=0.1)
    assert np.array_equal(voxels(quietly(dexelmorph.dilate, scan >= 300, 3, measure="surface")), voxels(output))
    assert mean_margin(dexelmorph.dilate(scan >= 300, 3)) < 2.5


def test_a_margin_from_the_grey_edge_has_the_true_voxels(scan):
    notes("dilate", "ct.nrrd", "a.nrrd", "--threshold", 300, "--radius", 4, "--measure", "surface")
    notes("dilate", "mask.nrrd", "b.nrrd", "--refine", "ct.nrrd", "--level", 300, "--radius", 4, "--measure", "surface")
    third = quietly(dexelmorph.dilate, scan, 4, threshold=300, measure="surface")
    fourth = quietly(dexelmorph.dilate, scan >= 300, 4, refine=scan, level=300, measure="surface")
    beyond = distances(scan) - RADIUS - 4
    for result in ("a.nrrd", "b.nrrd", third, fourth):
        inside = voxels(result) != 0
        assert beyond[inside].max() < 0.01
        assert beyond[~inside].min() > -2 * TRUE_TO


def test_a_lazy_margin_from_the_surface_equals_a_whole_one():
    mask = voxels("mask.nrrd")
    for options in ({"measure": "surface"}, {"round": "outward"}):
        lazy = dexelmorph.dilate(dask.array.from_array(mask, (7, 15, 20)), 2, SPACING[::-1], **options)
        assert np.array_equal(quietly(lazy.compute), quietly(dexelmorph.dilate, mask, 2, SPACING[::-1], **options))


def extents(path):
    """How far a mask's centres reach toward each side."""
    image = sitk.ReadImage(path)
    points = centres(image)[voxels(image) != 0]
    return dict(zip("LPSRAI", [*points.max(axis=0), *-points.min(axis=0)], strict=True))


@pytest.mark.parametrize("measure", ["voxels", "surface"])
@pytest.mark.parametrize("rounding", ["nearest", "outward"])
def test_the_margin_reported_is_the_one_in_the_file(measure, rounding):
    asked = {"L": 12, "R": 1.5, "A": 3, "P": 0, "S": 1, "I": 4}
    margins = ",".join(f"{side}={length}" for side, length in asked.items())
    options = ["--margins", margins, "--measure", measure, "--round", rounding, "--pad"]
    reached = run("dilate", "mask.nrrd", "grown.nrrd", *options)["margin"]["reached"]
    before, after = extents("mask.nrrd"), extents("grown.nrrd")
    assert reached == pytest.approx({side: after[side] - before[side] for side in asked}, abs=0.01)
    assert all(reached[side] >= asked[side] for side in asked) == (rounding == "outward")
    assert ("--round outward" in notes("dilate", "mask.nrrd", "grown.nrrd", *options)) == (rounding == "nearest")


def test_a_side_that_gets_nothing_is_told_and_can_be_rounded_outward(scan):
    assert "toward I or S" in notes("dilate", "mask.nrrd", "a.nrrd", "--radius", 2)
    assert notes("dilate", "mask.nrrd", "a.nrrd", "--radius", 3) == ""
    assert notes("erode", "mask.nrrd", "a.nrrd", "--radius", 2, "--round", "outward") == ""
    assert extents("mask.nrrd")["S"] - extents("a.nrrd")["S"] >= 3
    assert np.array_equal(voxels(dexelmorph.erode(scan >= 300, 2, round="outward")), voxels("a.nrrd"))
    assert "--round" in refusal("close", "mask.nrrd", "a.nrrd", "--radius", 2, "--round", "outward")


def test_a_label_that_another_encloses_is_not_told_as_short(scan):
    sitk.WriteImage((scan >= 300) + (scan >= 3000), "nested.nrrd")
    assert notes("dilate", "nested.nrrd", "a.nrrd", "--radius", 6, "--measure", "surface") == ""
    assert np.array_equal(voxels("a.nrrd") == 2, voxels(scan) >= 3000)


def test_growth_from_the_surface_that_the_image_cuts_is_told(scan):
    sitk.WriteImage((scan >= 300)[:, :, 9:], "half.nrrd")
    assert "--pad" in notes("dilate", "half.nrrd", "a.nrrd", "--radius", 2.5, "--measure", "surface")
    assert "--pad" not in notes("dilate", "half.nrrd", "a.nrrd", "--radius", 2.5, "--measure", "surface", "--pad")


def test_margins_on_a_file_with_no_orientation_go_one_way_with_a_note():
    source = nibabel.Nifti1Image(voxels("mask.nrrd").T, None)
    source.header.set_zooms(SPACING)
    nibabel.save(source, "bare.nii")
    assert "how the patient lies" in notes("dilate", "bare.nii", "grown.nrrd", "--margins", "L=3,A=4,S=3")
    margins = {"L": 3, "A": 4, "S": 3}
    with pytest.warns(dexelmorph.DexelWarning, match="how the patient lies"):
        by_nibabel = dexelmorph.dilate(nibabel.load("bare.nii"), margins=margins)
    with pytest.warns(dexelmorph.DexelWarning, match="how the patient lies"):
        by_itk = dexelmorph.dilate(sitk.ReadImage("bare.nii"), margins=margins)
    assert np.array_equal(np.asarray(by_nibabel.dataobj).T, voxels("grown.nrrd"))
    assert np.array_equal(voxels(by_itk), voxels("grown.nrrd"))


@pytest.mark.parametrize("folder", ["dicom_head_phantom", "dicom/tilt_phantom"])
def test_a_dicom_series_gives_a_sound_surface_of_its_threshold(data, folder):
    notes("convert", data / folder, "mask.nrrd", "--threshold", 300)
    notes("convert", data / folder, "a.ply", "--threshold", 300)
    assert "--level" not in notes("convert", "mask.nrrd", "b.ply", "--refine", data / folder, "--level", 300)
    notes("convert", "a.ply", "back.nrrd", "--like", "mask.nrrd")
    assert np.array_equal(voxels("back.nrrd"), voxels("mask.nrrd"))
    facts = run("info", "a.ply")
    assert facts["watertight"]
    assert facts["self_intersections"] == 0
    assert run("info", "b.ply")["volume"] == pytest.approx(facts["volume"], rel=1e-4)
