"""Loading, making and reading the nodes of a scene."""

import numpy as np
import slicer
import vtk
from vtkmodules.util import numpy_support


def load(scene, kind, path):
    node = scene.AddNewNodeByClass(f"vtkMRML{kind}Node")
    storage = scene.AddNewNodeByClass(node.GetDefaultStorageNodeClassName(str(path)))
    storage.SetFileName(str(path))
    assert storage.ReadData(node)
    node.CreateDefaultDisplayNodes()
    return node


def save(node, path):
    storage = node.CreateDefaultStorageNode()
    storage.SetScene(node.GetScene())
    storage.SetFileName(str(path))
    assert storage.WriteData(node)
    return path


def open_scene(scene, path, scratch):
    """Adds the nodes of a scene bundle, which Slicer unpacks in the folder `scratch`."""
    files, cache = slicer.vtkDataIOManager(), slicer.vtkCacheManager()
    cache.SetRemoteCacheDirectory(str(scratch))
    files.SetCacheManager(cache)
    scene.SetDataIOManager(files)
    assert scene.ReadFromMRB(str(path), False)


def to_vtk(array, image):
    """Arrays are indexed by i, j, k."""
    image.SetDimensions(array.shape)
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(array.ravel(order="F"), deep=True))
    return image


def from_vtk(image):
    return numpy_support.vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions(), order="F")


def box_model(scene, lower, upper):
    """Of quadrilaterals, in RAS."""
    source = vtk.vtkCubeSource()
    source.SetBounds(np.column_stack([lower, upper]).ravel().tolist())
    source.Update()
    model = scene.AddNewNodeByClass("vtkMRMLModelNode")
    model.SetAndObservePolyData(source.GetOutput())
    return model


def turn(*nodes, scale=(1, 1, 1)):
    """Puts nodes under one oblique transform, and returns it."""
    motion = vtk.vtkTransform()
    motion.Translate(30, -20, 10)
    motion.RotateWXYZ(50, 1, 2, 3)
    motion.Scale(scale)
    transform = nodes[0].GetScene().AddNewNodeByClass("vtkMRMLLinearTransformNode")
    transform.SetMatrixTransformToParent(motion.GetMatrix())
    for node in nodes:
        node.SetAndObserveTransformNodeID(transform.GetID())
    return motion


def vertices_of(model):
    """In RAS."""
    return numpy_support.vtk_to_numpy(model.GetPolyData().GetPoints().GetData())


def segment_indices(node, segment_id):
    """The i, j, k of a segment's voxels, and the matrix that takes them to RAS."""
    labelmap, matrix = slicer.vtkOrientedImageData(), vtk.vtkMatrix4x4()
    node.GetBinaryLabelmapRepresentation(segment_id, labelmap)
    labelmap.GetImageToWorldMatrix(matrix)
    indices = np.empty((0, 3), int) if labelmap.IsEmpty() else np.argwhere(from_vtk(labelmap))
    return indices + labelmap.GetExtent()[::2], np.reshape(matrix.GetData(), (4, 4))


def segment_points(node, segment_id):
    indices, matrix = segment_indices(node, segment_id)
    return indices @ matrix[:3, :3].T + matrix[:3, 3]


class Editor:
    """Slicer's Segment Editor without its widgets."""

    def __init__(self, scene, segmentation, volume=None):
        self.segmentation = segmentation
        self.node = scene.AddNewNodeByClass("vtkMRMLSegmentEditorNode")
        self.node.SetAndObserveSegmentationNode(segmentation)
        self.node.SetAndObserveSourceVolumeNode(volume)
        self.logic = slicer.vtkSlicerSegmentEditorLogic()
        self.logic.SetMRMLScene(scene)
        self.logic.SetVerbose(True)
        self.logic.SetSegmentEditorNode(self.node)
        self.logic.SetSegmentationNode(segmentation)
        self.logic.SetMaximumNumberOfUndoStates(10)
        self.ids = list(segmentation.GetSegmentation().GetSegmentIDs())
        self.node.SetSelectedSegmentID(self.ids[0])
        self.extent = np.reshape(self.reference().GetExtent(), (3, 2))
        self.spacing = self.reference().GetSpacing()

    @classmethod
    def of_masks(cls, scene, masks, spacing=(1, 1, 1), grey=None):
        """A volume whose axes point to R, A and S, and a segment cropped to each mask."""
        volume = scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode")
        pixels = np.zeros(masks[0].shape, np.int16) if grey is None else grey.astype(np.int16)
        volume.SetAndObserveImageData(to_vtk(pixels, vtk.vtkImageData()))
        volume.SetSpacing(spacing)
        segmentation = scene.AddNewNodeByClass("vtkMRMLSegmentationNode")
        segmentation.CreateDefaultDisplayNodes()
        segmentation.SetReferenceImageGeometryParameterFromVolumeNode(volume)
        for number, mask in enumerate(masks):
            first, last = np.argwhere(mask).min(axis=0), np.argwhere(mask).max(axis=0)
            labelmap = to_vtk(mask[tuple(map(slice, first, last + 1))].astype(np.uint8), slicer.vtkOrientedImageData())
            labelmap.SetExtent(np.column_stack([first, last]).ravel().tolist())
            labelmap.SetSpacing(spacing)
            segmentation.AddSegmentFromBinaryLabelmapRepresentation(labelmap, f"Segment {number}")
        segmentation.GetSegmentation().CollapseBinaryLabelmaps(False)
        return cls(scene, segmentation, volume)

    def reference(self):
        assert self.logic.UpdateReferenceGeometryImage()
        return self.logic.GetReferenceGeometryImage()

    def edit(self, segmentation, segment_id, labelmap, add):
        mode = self.logic.ModificationModeAdd if add else self.logic.ModificationModeRemove
        self.logic.ModifySegmentByLabelmap(segmentation, segment_id, labelmap, mode, True, False)

    def masks(self, pad=0):
        """Every segment over the volume. A voxel beyond the padding is an error."""
        masks = np.zeros((len(self.ids), *(np.ptp(self.extent, axis=1) + 1 + 2 * pad)), bool)
        for mask, segment_id in zip(masks, self.ids, strict=True):
            indices = segment_indices(self.segmentation, segment_id)[0] - self.extent[:, 0] + pad
            assert (indices >= 0).all()
            mask[tuple(indices.T)] = True
        return masks
