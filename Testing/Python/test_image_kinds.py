"""ITK, SimpleITK and nibabel images come back as they went in."""

import itk
import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_allclose, assert_array_equal

import dexelmorph as dm
from support import blobs, grown

# Indexed z, y, x. The x axis points to the patient's posterior, and y to the right.
PIXELS = blobs((12, 25, 31), seed=5, labels=1, dtype=np.int16)
SPACING, ORIGIN = (0.5, 0.75, 2.0), (5.0, -7.0, 11.0)
DIRECTION = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])


class Itk:
    @staticmethod
    def make(pixels):
        image = itk.image_from_array(pixels)
        image.SetRegions(itk.ImageRegion[3]((4, -3, 2), pixels.shape[::-1]))
        image.SetSpacing(SPACING)
        image.SetDirection(itk.matrix_from_array(DIRECTION))
        image.SetOrigin((ORIGIN - DIRECTION @ np.multiply(SPACING, (4, -3, 2))).tolist())
        image["note"] = "kept"
        return image

    @staticmethod
    def open(image):
        origin = image.TransformIndexToPhysicalPoint(image.GetLargestPossibleRegion().GetIndex())
        steps = itk.array_from_matrix(image.GetDirection()) * tuple(image.GetSpacing())
        return itk.array_from_image(image), steps, tuple(origin), image["note"]


class SimpleItk:
    @staticmethod
    def make(pixels):
        image = sitk.GetImageFromArray(pixels)
        image.SetSpacing(SPACING)
        image.SetDirection(DIRECTION.ravel())
        image.SetOrigin(ORIGIN)
        image["note"] = "kept"
        return image

    @staticmethod
    def open(image):
        steps = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
        return sitk.GetArrayFromImage(image), steps, image.GetOrigin(), image["note"]


class Nibabel:
    FLIP = np.diag([-1, -1, 1, 1])

    @classmethod
    def make(cls, pixels):
        image = nibabel.Nifti1Image(pixels.T, cls.FLIP @ nibabel.affines.from_matvec(DIRECTION * SPACING, ORIGIN))
        image.header["descrip"] = "kept"
        return image

    @classmethod
    def open(cls, image):
        saved = nibabel.Nifti1Image.from_bytes(image.to_bytes())
        steps, origin = nibabel.affines.to_matvec(cls.FLIP @ saved.affine)
        return np.asarray(saved.dataobj).T, steps, origin, saved.header["descrip"].item().decode()


each_kind = pytest.mark.parametrize("kind", [Itk, SimpleItk, Nibabel])


@each_kind
def test_kind_geometry_and_metadata_are_kept(kind):
    image = kind.make(PIXELS)
    result = dm.dilate(image, 2.2)
    pixels, steps, origin, note = kind.open(result)
    assert (type(result), pixels.dtype, note) == (type(image), np.int16, "kept")
    assert_array_equal(pixels, grown(PIXELS, 2.2, SPACING[::-1]))
    assert_allclose(steps, DIRECTION * SPACING)
    assert_allclose(origin, ORIGIN)


@each_kind
def test_padded_margins_reach_the_right_places_in_the_patient(kind):
    image = kind.make(np.ones((1, 1, 1), np.uint8))
    pixels, steps, origin, _ = kind.open(dm.dilate(image, margins={"L": 3, "A": 1, "P": 2, "I": 4}, pad=True))
    points = np.argwhere(pixels.T) @ steps.T + origin - ORIGIN
    assert_allclose([points.min(axis=0), points.max(axis=0)], [[0, -1, -4], [3, 2, 0]], atol=1e-6)


@each_kind
def test_radii_are_along_x_y_z(kind):
    pixels = kind.open(dm.dilate(kind.make(np.ones((1, 1, 1), np.uint8)), (2, 0, 2), pad=True))[0]
    assert pixels.shape == (3, 1, 9)


@each_kind
def test_threshold_gives_uint8(kind):
    pixels = kind.open(dm.erode(kind.make(PIXELS * 300.5), 0, threshold=100))[0]
    assert pixels.dtype == np.uint8
    assert_array_equal(pixels, PIXELS)


@each_kind
def test_mask_may_be_of_another_kind_or_a_bare_array(kind):
    half = (np.indices(PIXELS.shape)[2] < 15).astype(np.uint8)
    expected = np.where(half, grown(PIXELS, 2, SPACING[::-1]), PIXELS)
    for mask in Itk.make(half), Nibabel.make(half), half.T if kind is Nibabel else half:
        assert_array_equal(kind.open(dm.dilate(kind.make(PIXELS), 2, mask=mask))[0], expected)


@each_kind
def test_surface_lies_in_lps_and_converts_back(kind):
    image = kind.make(PIXELS)
    mesh = dm.to_mesh(image)
    centres = np.argwhere(PIXELS.T) @ (DIRECTION * SPACING).T + ORIGIN
    assert_allclose(mesh.vertices.min(axis=0), centres.min(axis=0), atol=max(SPACING))
    assert dm.info(mesh)["volume"] > 0
    assert_array_equal(kind.open(dm.to_image(mesh, like=image))[0], PIXELS)


@each_kind
def test_second_spacing_is_refused(kind):
    with pytest.raises(ValueError, match="has its own"):
        dm.dilate(kind.make(PIXELS), 1, spacing=1)


def test_grids_that_differ_are_refused():
    moved = SimpleItk.make(PIXELS)
    moved.SetOrigin((0, 0, 0))
    with pytest.raises(ValueError, match="origin"):
        dm.union(SimpleItk.make(PIXELS), moved)


def test_itk_start_index_is_kept():
    image = Itk.make(PIXELS)
    result = dm.erode(image, 1)
    assert result.GetLargestPossibleRegion() == image.GetLargestPossibleRegion()
    assert result.GetOrigin() == image.GetOrigin()


@pytest.mark.parametrize(
    ("make", "read"), [(itk.image_from_array, itk.array_from_image), (sitk.GetImageFromArray, sitk.GetArrayFromImage)]
)
def test_two_dimensions(make, read):
    image = make(PIXELS[4])
    image.SetSpacing((0.5, 2))
    assert_array_equal(read(dm.dilate(image, 2)), grown(PIXELS[4], 2, (2, 0.5)))


def test_images_that_hold_no_labels_are_refused():
    with pytest.raises(ValueError, match="one value a voxel"):
        dm.dilate(sitk.Image((4, 4), sitk.sitkVectorUInt8, 3), 1)
    unallocated = itk.Image[itk.UC, 3].New()
    unallocated.SetRegions((4, 4, 4))
    with pytest.raises(ValueError, match="no pixels"):
        dm.dilate(unallocated, 1)


@pytest.mark.parametrize(("unit", "scale"), [("meter", 1e-3), ("micron", 1e3)])
def test_nifti_units_and_trailing_axis(unit, scale):
    image = nibabel.Nifti1Image(PIXELS.T[..., None], np.diag([*np.multiply(SPACING, scale), 1]))
    image.header.set_xyzt_units(unit)
    assert_array_equal(dm.dilate(image, 2).dataobj, grown(PIXELS, 2, SPACING[::-1]).T[..., None])


def test_slight_skew_is_read_and_shear_is_refused():
    affine = np.diag([*SPACING, 1])
    affine[0, 2] = 2e-4
    assert_array_equal(dm.dilate(nibabel.Nifti1Image(PIXELS.T, affine), 2).dataobj.T, grown(PIXELS, 2, SPACING[::-1]))
    affine[0, 2] = 0.5
    with pytest.raises(ValueError, match=r"shear|tilt"):
        dm.dilate(nibabel.Nifti1Image(PIXELS.T, affine), 2)
