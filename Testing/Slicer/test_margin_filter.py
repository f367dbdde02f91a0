"""Against vtkITKImageMargin, used as Slicer's Margin effect uses it."""

import numpy as np
import pytest
import slicer
import vtk
from scipy import ndimage

import dexelmorph as dm
from mrml import from_vtk, load, to_vtk


def slicer_grown(mask, radius, spacing):
    image = to_vtk(mask.astype(np.uint8), vtk.vtkImageData())
    image.SetSpacing(spacing)
    margin = slicer.vtkITKImageMargin()
    margin.SetInputData(image)
    margin.CalculateMarginInMMOn()
    margin.SetOuterMarginMM(radius)
    margin.Update()
    return from_vtk(margin.GetOutput()) != 0


def differences(mask, radius, spacing):
    """How many voxels differ. Each must be so near the radius that Slicer's float arithmetic cannot tell the side."""
    count = 0
    for source, ours in (mask, dm.dilate(mask, radius, spacing)), (~mask, ~dm.erode(mask, radius, spacing)):
        differ = ours != slicer_grown(source, radius, spacing)
        if differ.any():
            # Maurer's filter subtracts two places on an axis, each rounded to float.
            rounding = 2 * np.finfo(np.float32).eps * np.multiply(mask.shape, spacing).max()
            distance = ndimage.distance_transform_edt(~source, sampling=spacing)[differ]
            assert abs(distance - radius).max() <= rounding
        count += differ.sum()
    return count


@pytest.mark.parametrize(
    ("name", "radius"), [("abdomen_95labels.nrrd", 5), ("abdomen_95labels.nrrd", 3), ("totalseg_abdomen_512.nii.gz", 4)]
)
def test_real_scans_agree(scene, data, name, radius):
    volume = load(scene, "LabelMapVolume", data / name)
    assert differences(from_vtk(volume.GetImageData()) != 0, radius, volume.GetSpacing()) == 0


def test_voxels_exactly_at_the_radius_are_all_that_slicer_loses():
    mask = np.zeros((60, 60, 60), bool)
    mask[5::11, 5::11, 5::11] = True
    assert differences(mask, 0.3, (0.1, 0.1, 0.1)) > 0
    assert dm.dilate(mask, 0.3, 0.1).sum() == 123 * mask.sum()
    assert differences(mask, 0.3001, (0.1, 0.1, 0.1)) == 0
