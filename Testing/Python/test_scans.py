"""Real scans, against SciPy, scikit-image and the program."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from skimage.segmentation import expand_labels

import dexelmorph as dm
from support import blobs, grown, shrunk


def read(path):
    image = sitk.ReadImage(path)
    return image, sitk.GetArrayFromImage(image), image.GetSpacing()[::-1]


def near_foreground(pixels, radius, spacing):
    """The box that holds all that can change, which spares SciPy the empty space."""
    (box,) = ndimage.find_objects((pixels != 0).view(np.uint8))
    steps = [int(radius / step) + 2 for step in spacing]
    return tuple(slice(max(side.start - n, 0), side.stop + n) for side, n in zip(box, steps, strict=True))


@pytest.mark.parametrize(
    ("name", "radius"),
    [
        ("jaw_cbct_5labels.nii.gz", 5),
        ("abdomen_95labels.nrrd", 5),
        ("headneck_oars_aniso.nrrd", 3),
        ("totalseg_abdomen_512.nii.gz", 4),
        ("spine_oblique.nii.gz", 3),
        ("trabecular_microct.nrrd", 0.05),
    ],
)
def test_growing_and_shrinking_equal_scipy(data, name, radius):
    image, pixels, spacing = read(data / name)
    box = near_foreground(pixels, radius, spacing)
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(lambda oracle: oracle(pixels[box], radius, spacing), (grown, shrunk)))
    for operation, answer in zip((dm.dilate, dm.erode), answers, strict=True):
        expected = np.zeros(pixels.shape, bool)
        expected[box] = answer
        assert np.array_equal(sitk.GetArrayFromImage(operation(image, radius, binary=True)), expected)


def test_a_large_radius_equals_scipy_at_a_spacing_in_no_simple_ratio(data):
    radius = 70.5
    _, pixels, spacing = read(data / "spine_oblique.nii.gz")
    pixels = pixels.astype(np.uint8)
    nearest = ndimage.distance_transform_edt(pixels == 0, spacing)
    wide = dm.dilate(pixels != 0, radius, spacing)
    assert np.array_equal(wide, nearest <= radius * (1 + 1e-6))
    assert np.array_equal(dm.erode(wide, radius, spacing), shrunk(wide, radius, spacing))

    labels = dm.dilate(pixels, radius, spacing)
    assert np.array_equal(labels != 0, wide)
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if box:
            own = ndimage.distance_transform_edt(pixels[box] != label, spacing)
            taken = labels[box] == label
            np.testing.assert_allclose(own[taken], nearest[box][taken], rtol=1e-9)


def test_labels_equal_expand_labels_away_from_ties(data):
    _, pixels, spacing = read(data / "abdomen_95labels.nrrd")
    ours, theirs = dm.dilate(pixels, 5, spacing), expand_labels(pixels, 5, spacing)
    assert np.array_equal(ours != 0, theirs != 0)

    # Where the two differ, both labels are equally near, and ours is the smaller.
    places = np.argwhere(ours != theirs)
    chosen, other = ours[tuple(places.T)], theirs[tuple(places.T)]
    steps = np.argwhere(np.ones((13, 13, 13))) - 6
    around = np.pad(pixels, 6)[tuple(np.moveaxis(places[:, None] + 6 + steps, -1, 0))]
    lengths = np.linalg.norm(steps * spacing, axis=1)
    nearest = [np.where(around == labels[:, None], lengths, np.inf).min(axis=1) for labels in (chosen, other)]
    np.testing.assert_allclose(*nearest, rtol=1e-9)
    assert (chosen < other).all()


@pytest.mark.filterwarnings("ignore::dexelmorph.DexelWarning")
def test_nibabel_and_the_program_agree_on_an_oblique_scan(data, dexel, tmp_path):
    source = data / "spine_oblique.nii.gz"
    dexel("dilate", source, tmp_path / "out.nii", "--margins", "L=5,R=1,A=7,P=0,S=12,I=3", "--pad")
    theirs = nibabel.load(tmp_path / "out.nii")
    ours = dm.dilate(nibabel.load(source), margins={"L": 5, "R": 1, "A": 7, "S": 12, "I": 3}, pad=True)
    assert np.array_equal(ours.dataobj, theirs.dataobj)
    np.testing.assert_allclose(ours.affine, theirs.affine, atol=1e-3)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("operation", ["union", "intersect", "subtract"])
def test_booleans_choose_labels_as_the_program_does(dexel, tmp_path, operation, binary):
    a, b = (sitk.GetImageFromArray(blobs((12, 20, 30), seed, labels=4)) for seed in (1, 2))
    paths = [tmp_path / name for name in ("a.nrrd", "b.nrrd", "out.nrrd")]
    sitk.WriteImage(a, paths[0])
    sitk.WriteImage(b, paths[1])
    dexel(operation, *paths, "--label", "2,3", *["--binary"] * binary)
    with pytest.warns(dm.DexelWarning, match="label 1 was not chosen") if binary else nullcontext():
        ours = getattr(dm, operation)(a, b, labels=(2, 3), binary=binary)
    assert np.array_equal(sitk.GetArrayFromImage(ours), read(paths[2])[1])
