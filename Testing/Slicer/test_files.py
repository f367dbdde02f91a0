"""Slicer's own storage nodes load what the program writes."""

import numpy as np
import pytest
import slicer
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from mrml import box_model, load, save, segment_indices, segment_points, vertices_of
from support import grown


def descriptions(node):
    segments = map(node.GetSegmentation().GetSegment, node.GetSegmentation().GetSegmentIDs())
    return [(segment.GetName(), segment.GetColor(), segment.GetTerminology()) for segment in segments]


def assert_same_points(a, b):
    assert len(a) == len(b)
    assert not len(a) or KDTree(a).query(b)[0].max() < 1e-3


@pytest.mark.parametrize("name", ["chest.seg.nrrd", "chest_overlapping.seg.nrrd", "bladder_legacy4d.seg.nrrd"])
def test_grown_segment_loads_with_its_name_and_in_its_place(scene, data, dexel, tmp_path, name):
    before = load(scene, "Segmentation", data / name)
    *others, chosen = before.GetSegmentation().GetSegmentIDs()
    label = before.GetSegmentation().GetSegment(chosen).GetName()
    dexel("dilate", data / name, tmp_path / name, "--radius", 12, "--segment", label, "--overwrite", "--pad")
    after = load(scene, "Segmentation", tmp_path / name)
    assert descriptions(after) == descriptions(before)

    indices, matrix = segment_indices(before, chosen)
    corner = indices.min(axis=0) - 20
    mask = np.zeros(np.ptp(indices, axis=0) + 41, bool)
    mask[tuple((indices - corner).T)] = True
    expected = np.argwhere(grown(mask, 12, np.linalg.norm(matrix[:3, :3], axis=0))) + corner
    expected = expected @ matrix[:3, :3].T + matrix[:3, 3]
    assert_same_points(segment_points(after, chosen), expected)
    for other in others:
        old, new = segment_points(before, other), segment_points(after, other)
        clear = [points[KDTree(expected).query(points, distance_upper_bound=1e-3)[0] > 1e-3] for points in (old, new)]
        assert_same_points(*clear)


@pytest.mark.parametrize("extension", ["stl", "ply", "obj", "vtp", "vtk"])
def test_surface_loads_around_its_segment(scene, data, dexel, tmp_path, extension):
    node = load(scene, "Segmentation", data / "chest.seg.nrrd")
    segment_id = node.GetSegmentation().GetSegmentIdBySegmentName("left lung")
    path = tmp_path / f"lung.{extension}"
    dexel("convert", data / "chest.seg.nrrd", path, "--segment", "left lung")

    # Slicer takes an unmarked file for whatever the storage node was set to.
    model, storage = scene.AddNewNodeByClass("vtkMRMLModelNode"), scene.AddNewNodeByClass("vtkMRMLModelStorageNode")
    storage.SetCoordinateSystem(slicer.vtkMRMLStorageNode.CoordinateSystemRAS)
    storage.SetFileName(str(path))
    assert storage.ReadData(model)
    voxel = np.abs(segment_indices(node, segment_id)[1][:3, :3]).max(axis=1)
    centres, vertices = segment_points(node, segment_id), vertices_of(model)
    for beyond in centres.min(axis=0) - vertices.min(axis=0), vertices.max(axis=0) - centres.max(axis=0):
        assert ((beyond > 0) & (beyond < voxel)).all()


@pytest.mark.parametrize("extension", ["stl", "ply", "obj", "vtp", "vtk"])
def test_model_saved_by_slicer_comes_back_grown_in_place(scene, dexel, tmp_path, extension):
    path = save(box_model(scene, (10, 20, 30), (14, 26, 38)), tmp_path / f"in.{extension}")
    dexel("dilate", path, tmp_path / f"out.{extension}", "--radius", 1, "--spacing", 0.2)
    vertices = vertices_of(load(scene, "Model", tmp_path / f"out.{extension}"))
    assert_allclose([vertices.min(axis=0), vertices.max(axis=0)], [(9, 19, 29), (15, 27, 39)], atol=0.02)
