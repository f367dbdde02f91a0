"""Comparisons through Python and the program, against an oracle on SciPy."""

import json
import math

import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage

import dexelmorph as dm
from program import notes, refusal, start
from support import blobs

SPACING = (2.5, 0.7, 0.9)
LENGTHS = ("hausdorff", "hausdorff95", "mean_distance", "gap", "margin")


def oracle(a, b, spacing=SPACING, tolerance=1):
    """The measures of two masks."""

    def distance_to(mask):
        return ndimage.distance_transform_edt(~mask, spacing)

    edge_a, edge_b = (mask & ~ndimage.binary_erosion(mask) for mask in (a, b))
    ways = distance_to(edge_b)[edge_a], distance_to(edge_a)[edge_b]
    both = np.concatenate(ways)
    return {
        "dice": 2 * (a & b).sum() / (a.sum() + b.sum()),
        "surface_dice": (both <= tolerance).mean(),
        "hausdorff": both.max(),
        "hausdorff95": max(np.percentile(way, 95) for way in ways),
        "mean_distance": both.mean(),
        "gap": distance_to(b)[a].min(),
        "margin": -distance_to(b)[a].max() if (a & ~b).any() else distance_to(~b)[a].min(),
    }


def near(expected):
    return pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("shape", [(9, 24, 20), (31, 27)])
def test_each_label_equals_the_oracle(seed, shape):
    spacing = SPACING[-len(shape) :]
    a, b = blobs(shape, seed), blobs(shape, seed + 10)
    labels = sorted(set(a[a > 0].tolist()) & set(b[b > 0].tolist()))
    result = dm.compare(a, np.asfortranarray(b), spacing, 1.5, labels=labels)
    assert list(result) == labels
    for label in labels:
        assert result[label] == near(oracle(a == label, b == label, spacing, 1.5))
    assert dm.compare(a, b, spacing, binary=True) == {1: near(oracle(a > 0, b > 0, spacing))}


def test_the_margin_is_where_a_dilation_first_leaves_b():
    a, b = np.zeros((2, 20, 40, 40), bool)
    a[9:11, 18:22, 15:20], b[4:17, 8:33, 7:30] = True, True
    result = dm.compare(a, b, SPACING)[1]
    assert result == near(oracle(a, b))
    assert not (dm.dilate(a, result["margin"] * 0.999, SPACING) & ~b).any()
    assert (dm.dilate(a, result["margin"], SPACING) & ~b).any()
    assert dm.compare(a, ~b, SPACING)[1]["gap"] == near(result["margin"])


def test_a_label_that_one_side_lacks_is_reported():
    a, b = np.zeros((2, 6, 8), np.uint8)
    a[1, 1], a[3, 3], b[3, 3], b[4, 6] = 1, 2, 2, 3
    with pytest.warns(dm.DexelWarning) as caught:
        result = dm.compare(a, b)
    assert [str(one.message).split(";")[0] for one in caught] == ["only A has label 1", "only B has label 3"]
    assert result[2]["dice"] == 1
    for label in 1, 3:
        assert result[label]["dice"] == result[label]["surface_dice"] == 0
        assert all(math.isnan(result[label][key]) for key in LENGTHS)


def test_empty_and_full_images_have_their_stated_results():
    full = np.ones((4, 5), bool)
    with pytest.warns(dm.DexelWarning, match="nothing to compare"):
        assert dm.compare(~full, ~full) == {}
    assert dm.compare(full, full)[1] == {"dice": 1, "surface_dice": 1, **dict.fromkeys(LENGTHS, 0), "margin": math.inf}


def test_bad_input_is_refused():
    mask = np.ones((4, 5, 6), bool)
    with pytest.raises(dm.DexelError, match="tolerance= is -1"):
        dm.compare(mask, mask, tolerance=-1)
    with pytest.raises(dm.DexelError, match="shape"):
        dm.compare(mask, mask[1:])
    with pytest.raises(dm.DexelError, match="needs voxels"):
        dm.compare(mask, dm.to_mesh(mask))


def to_image(array, names=()):
    """Label n is the segment names[n - 1]."""
    image = sitk.GetImageFromArray(array)
    image.SetSpacing(SPACING[::-1])
    for index, name in enumerate(names):
        for key, value in ("ID", f"id{index}"), ("Name", name), ("LabelValue", index + 1), ("Layer", 0):
            image.SetMetaData(f"Segment{index}_{key}", str(value))
    return image


def compared(*arguments):
    said = json.loads(start("compare", *arguments, "--json").stdout)
    return said["labels"], [note["code"] for note in said["notes"]]


@pytest.fixture
def pair(tmp_path, monkeypatch):
    """Returns two images of the labels 1 to 3, which are also a.nrrd and b.nrrd in a new current folder."""
    monkeypatch.chdir(tmp_path)
    a, b = (np.pad(blobs((9, 24, 20), seed), 1) for seed in (1, 2))
    sitk.WriteImage(to_image(a), "a.nrrd")
    sitk.WriteImage(to_image(b), "b.nrrd")
    return a, b


def test_the_program_compares_labels(pair):
    a, b = pair
    expected = {str(label): near(oracle(a == label, b == label, tolerance=2)) for label in (1, 2, 3)}
    assert compared("a.nrrd", "b.nrrd", "--tolerance", 2) == (expected, [])
    assert compared("a.nrrd", "b.nrrd", "--tolerance", 2, "--label", "2,9") == ({"2": expected["2"]}, ["absent-label"])
    thresholds = "--threshold", "1:1", "--threshold-b", "2:2"
    assert compared("a.nrrd", "a.nrrd", *thresholds)[0] == {"1": near(oracle(a == 1, a == 2))}

    head, first, *_ = start("compare", "a.nrrd", "b.nrrd", "--quiet").stdout.splitlines()
    row = dict(zip(head.split(), map(float, first.split()), strict=True))
    assert row == pytest.approx({"label": 1, **oracle(a == 1, b == 1)}, abs=1e-3)
    notes("convert", "a.nrrd", "a.stl")
    assert "needs voxels" in refusal("compare", "a.nrrd", "a.stl")


def test_nothing_is_cut_off_a_turned_image_that_reaches_further(pair):
    a, b = pair
    cropped = a.copy()
    cropped[:, :, 12:] = 0
    sitk.WriteImage(to_image(a)[:12], "cropped.nrrd")
    sitk.WriteImage(sitk.DICOMOrient(to_image(b), "SRA"), "turned.nrrd")
    assert compared("cropped.nrrd", "turned.nrrd", "--binary")[0] == {"1": near(oracle(cropped > 0, b > 0))}
    shifted = to_image(b)
    shifted.SetOrigin((0.3, 0, 0))
    sitk.WriteImage(shifted, "shifted.nrrd")
    assert "B does not fit A" in refusal("compare", "a.nrrd", "shifted.nrrd")


def test_segments_are_matched_by_name(pair):
    a, b = pair
    sitk.WriteImage(to_image(a, ["Liver", "Spleen", "Aorta", "Empty"]), "a.seg.nrrd")
    sitk.WriteImage(to_image(b, ["Kidney", "liver", "Spleen"]), "b.seg.nrrd")
    rows, codes = compared("a.seg.nrrd", "b.seg.nrrd")
    assert list(rows) == ["Liver", "Spleen", "Aorta", "Kidney"]
    assert rows["Liver"] == near(oracle(a == 1, b == 2))
    assert rows["Spleen"] == near(oracle(a == 2, b == 3))
    assert rows["Aorta"] == {"dice": 0, "surface_dice": 0, **dict.fromkeys(LENGTHS), "only_in": "A"}
    assert rows["Kidney"]["only_in"] == "B"
    assert codes == ["unmatched-label"] * 3

    assert compared("a.seg.nrrd", "b.seg.nrrd", "--segment", "Spleen") == ({"Spleen": rows["Spleen"]}, [])
    assert compared("a.seg.nrrd", "b.seg.nrrd", "--segment", "Spleen", "--binary")[0] == {"1": rows["Spleen"]}
    named = "--segment", "Aorta", "--segment-b", "Kidney"
    assert compared("a.seg.nrrd", "b.seg.nrrd", *named) == ({"1": near(oracle(a == 3, b == 1))}, [])
    assert compared("a.seg.nrrd", "b.nrrd") == (compared("a.nrrd", "b.nrrd")[0], ["matched-by-value"])


def test_the_edge_of_a_cropped_segmentation_limits_the_margin(pair):
    tumour = np.zeros((5, 9, 9), np.uint8)
    tumour[2, 3, 4] = 1
    sitk.WriteImage(to_image(tumour, ["Zone"]), "tumour.seg.nrrd")
    sitk.WriteImage(to_image(np.ones_like(tumour), ["Zone"]), "ablation.seg.nrrd")
    assert compared("tumour.seg.nrrd", "ablation.seg.nrrd")[0]["Zone"]["margin"] == near(4 * SPACING[1])
