"""The chosen anatomy: the surface that bears the guide, and the labels that tools are checked against.

All places and directions are LPS.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import vtk
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util import numpy_support

import dexelmorph
from DexelSupport import tr as _

from . import segments, world
from .kinds import SEGMENTATION
from .parameters import Parameters

Vector = NDArray[np.float64]

# Millimetres. The surface's direction is averaged over the first radius, and the run of a bone is judged over the
# second.
NORMAL_RADIUS = 3
BONE_RADIUS = 25

# A point counts as on the surface within the first distance, and is moved there along its axis within the second.
ON_SURFACE = 0.02
FARTHEST_LANDING = 10


@dataclass(frozen=True, eq=False)
class Anatomy:
    """It never changes, so the worker's thread may read it.

    surface: What the guide rests on.
    labels, bearing: If the anatomy is a labelmap, all its segments, and the labels of those that make up the surface.
    scan, level: The CT from which the surface was refined, and its value at the edge.
    remarks: What dexelmorph had to say about the surface.
    """

    surface: dexelmorph.Mesh
    labels: segments.Labels | None = None
    bearing: tuple[int, ...] = ()
    scan: dexelmorph.Image | None = None
    level: float | None = None
    remarks: tuple[str, ...] = ()

    def make_planner(self) -> dexelmorph.GuidePlanner:
        """Returns a new planner for this anatomy. That copies it, and so takes a while."""
        if not self.labels:
            return dexelmorph.GuidePlanner(self.surface)
        return dexelmorph.GuidePlanner(self.labels, labels=self.bearing, refine=self.scan, level=self.level)

    @cached_property
    def polydata(self) -> Any:
        """The surface as a vtkPolyData, with normals."""
        return world.with_normals(world.to_polydata(self.surface))

    @cached_property
    def _locator(self) -> Any:
        locator = vtk.vtkStaticCellLocator()
        locator.SetDataSet(self.polydata)
        locator.BuildLocator()
        return locator

    def nearest(self, point: ArrayLike) -> Vector:
        """Returns the nearest point of the surface."""
        found, cell, part, distance = [0.0] * 3, vtk.reference(0), vtk.reference(0), vtk.reference(0.0)
        self._locator.FindClosestPoint(world.flip(point).tolist(), found, cell, part, distance)
        return world.flip(found)

    def crossings(self, point: Vector, direction: Vector, start: float, end: float) -> Vector:
        """Returns the depths between `start` and `end`, in order, at which a line crosses the surface."""
        found, ends = vtk.vtkPoints(), world.flip([point + start * direction, point + end * direction]).tolist()
        found.SetDataTypeToDouble()
        self._locator.IntersectWithLine(*ends, 1e-9, found, vtk.vtkIdList(), vtk.vtkGenericCell())
        return np.sort((world.flip(numpy_support.vtk_to_numpy(found.GetData())) - point) @ direction)

    def land(self, point: Vector, direction: Vector) -> Vector:
        """Returns the entry for a tool that was dragged to `point`.

        That is the nearest place where its axis goes into the anatomy, so that a tool stays in the slice in which it is
        dragged. If there is none close by, it is the nearest point of the surface.
        """
        nearest = self.nearest(point)
        if np.linalg.norm(nearest - point) < ON_SURFACE:
            return point
        depths = sorted(self.crossings(point, direction, -FARTHEST_LANDING, FARTHEST_LANDING), key=abs)
        places = (point + depth * direction for depth in depths)
        return next((place for place in places if self.inward(place) @ direction > 0), nearest)

    def inward(self, point: Vector) -> Vector:
        """Returns the unit direction into the anatomy at a point of its surface, if the triangles face outward."""
        distances = np.linalg.norm(self.surface.vertices - point, axis=1)
        corners = self.surface.vertices[self.surface.faces[(distances < NORMAL_RADIUS)[self.surface.faces].all(axis=1)]]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        # The far side of a thin plate, and a canal under the surface, face the other way and do not count.
        here = self._facing(point)
        return world.unit(-areas[areas @ here > 0].sum(axis=0) - 1e-6 * here)

    def _facing(self, point: Vector) -> Vector:
        """Returns the outward normal of the triangle that is nearest to a point."""
        cell = vtk.reference(0)
        self._locator.FindClosestPoint(
            world.flip(point).tolist(), [0.0] * 3, cell, vtk.reference(0), vtk.reference(0.0)
        )
        first, second, third = self.surface.vertices[self.surface.faces[int(cell)]]
        area = np.cross(second - first, third - first)
        return world.unit(area if area.any() else [0, 0, 1])

    def lengthwise(self, point: Vector, direction: Vector) -> Vector:
        """Returns the unit vector square to `direction` along which the anatomy runs near a point, as a jaw does."""
        vertices = self.surface.vertices
        near = vertices[np.linalg.norm(vertices - point, axis=1) < BONE_RADIUS]
        near = near if len(near) > 3 else vertices
        flat = near - np.outer(near @ direction, direction)
        return world.square_to(direction, np.linalg.eigh(np.cov(flat.T))[1][:, -1])


def read_labels(parameters: Parameters, cache: world.Cache) -> segments.Labels | None:
    """Returns the labels that the tools are checked against, if there are any."""
    if not (node := parameters.labelled):
        return None
    every = node.GetSegmentation().GetSegmentIDs()
    described = [(one.GetName(), one.GetLabelValue()) for one in map(node.GetSegmentation().GetSegment, every)]
    return cache.get("Labels", (world.state_of(node, every), described), lambda: segments.read_labels(node))


def read_anatomy(parameters: Parameters, cache: world.Cache) -> Anatomy:
    """Returns the anatomy, or raises ValueError with a message for the user.

    A keep-out is never part of its surface.
    """
    node, ticked = parameters.anatomy.node, parameters.anatomy.settings["segments"]
    if not node:
        raise ValueError(_("Choose the anatomy"))
    for part in parameters.parts("keep_out"):
        if part.node is node:
            ticked = [segment for segment in ticked if segment not in part.settings["segments"]]
    labels = read_labels(parameters, cache) if node is parameters.labelled else None
    if labels:
        ticked = [segment for segment in ticked if segment in labels.of]
    if node.IsA(SEGMENTATION) and not ticked:
        raise ValueError(_("Tick a segment for the guide to rest on, which is neither empty nor a keep-out"))
    if not labels:
        surface = cache.model("Surface", node, ticked)
        return cache.get("Anatomy", [surface], lambda: Anatomy(surface))

    bearing, scan, level = tuple(labels.of[segment] for segment in ticked), None, None
    if parameters.scan.settings["refine"]:
        if not (volume := parameters.scan.node):
            raise ValueError(_("Choose the CT from which the surface is refined"))
        scan = cache.get("Scan", world.state_of(volume), lambda: segments.read_scan(volume))
        level = parameters.scan.settings["level"]
    return cache.get("Anatomy", (labels, bearing, scan, level), lambda: _from_labels(labels, bearing, scan, level))


def _from_labels(
    labels: segments.Labels, bearing: tuple[int, ...], scan: dexelmorph.Image | None, level: float | None
) -> Anatomy:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dexelmorph.DexelWarning)
        surface = dexelmorph.to_mesh(labels.merge(bearing), refine=scan, level=level)
    remarks = tuple(str(one.message) for one in caught if one.category is dexelmorph.DexelWarning)
    return Anatomy(surface, labels, bearing, scan, level, remarks)
