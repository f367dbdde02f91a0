"""The thickness of a mesh's walls, against closed forms."""

import json

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import dexelmorph as dm
from program import notes, refusal, start
from support import cuboid

TURN = Rotation.from_rotvec((0.3, -0.7, 0.5)).as_matrix()


def hull(points):
    """The convex hull, facing outward."""
    found = ConvexHull(points)
    faces, corners = found.simplices, points[found.simplices]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inward = (normals * found.equations[:, :3]).sum(axis=1) < 0
    return points, np.where(inward[:, None], faces[:, ::-1], faces)


def ball(radius, count=3000):
    """Its vertices follow a Fibonacci spiral."""
    z, angle = (np.arange(count) + 0.5) / count * 2 - 1, np.arange(count) * np.pi * (3 - 5**0.5)
    return hull(radius * np.column_stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z]))


def joined(first, second):
    return np.vstack([first[0], second[0]]), np.vstack([first[1], second[1] + len(first[0])])


def test_every_corner_of_a_plate_has_its_thickness_however_it_is_stored():
    vertices, faces = cuboid((0, 0, 0), (40, 25, 1.5))
    vertices = vertices @ TURN.T + (500, -300, 900)
    mixed = faces.copy()
    mixed[:2] = mixed[:2, ::-1]
    unshared = vertices[faces].reshape(-1, 3), np.arange(faces.size).reshape(-1, 3)
    for mesh in (vertices, faces), (vertices, faces[:, ::-1]), (vertices, mixed), unshared:
        thickness = dm.thickness(mesh)
        assert thickness.dtype == np.float32
        assert thickness == pytest.approx(np.full(len(mesh[0]), 1.5), rel=1e-6)


def test_sloping_sides_do_not_make_a_plate_thinner_or_thicker():
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    plate = hull(np.vstack([np.column_stack([square * half, [z] * 4]) for half, z in ((20, 0), (19.9, 2))]))
    assert dm.thickness(plate) == pytest.approx(np.full(8, 2))


def test_a_ball_has_its_diameter_and_a_hollow_one_its_wall():
    assert dm.thickness(ball(10)) == pytest.approx(np.full(3000, 20), rel=3e-3)
    # The cavity is off centre, so a wall's thickness is where a radial line meets the other sphere.
    cavity, shift = ball(7), np.array([0, 0, 2])
    outer, inner = np.split(dm.thickness(joined(ball(10), (cavity[0] + shift, cavity[1][:, ::-1]))), 2)
    along = ball(1)[0] @ shift
    assert outer == pytest.approx(10 - along - np.sqrt(along**2 + 7**2 - 2**2), abs=0.08)
    assert inner == pytest.approx(np.sqrt(along**2 + 10**2 - 2**2) - along - 7, abs=0.08)


def test_a_wedge_thins_toward_its_edge():
    points = np.array([(x, y, z) for y in (0, 50) for x, z in ((0, 0), (30, 0), (30, 3))], float)
    thickness = dm.thickness(hull(points))
    assert thickness[points[:, 0] == 0].max() < 0.01
    # At the thick end, the rays of the sloping face must start up to 1.25 mm in, where it is 4% thinner.
    assert thickness[points[:, 0] == 30] == pytest.approx(np.full(4, 3), rel=0.04)


def test_the_percentile_passes_over_a_knife_edge(tmp_path):
    # The wedge's ends are finely divided, as on a scan, so that the triangles at its edge are small.
    lengths = np.linspace(0, 30, 61)
    bulge = 0.01 * np.sin(np.pi * lengths / 30)
    points = [(x, y, z) for x, b in zip(lengths, bulge, strict=True) for y in (0, 50) for z in (-b, x / 10 + b)]
    dm.write(dm.Mesh(*hull(np.unique(points, axis=0))), tmp_path / "wedge.ply")
    said = json.loads(start("thickness", tmp_path / "wedge.ply", tmp_path / "out.ply", "--json").stdout)
    # A hundredth of the area lies within 0.33 mm of the edge, where the wedge is 0.033 mm thick.
    assert said["report"]["walls"]["minimum"] < 0.001
    assert said["report"]["walls"]["percentile1"] == pytest.approx(0.033, rel=0.3)


def test_labels_that_touch_or_overlap_are_measured_apart():
    thin = cuboid((0, 0, 0), (30, 30, 1))
    for start_of_thick in 1, 0.5:
        mesh = joined(thin, cuboid((0, 0, start_of_thick), (30, 30, start_of_thick + 4)))
        assert dm.thickness(dm.Mesh(*mesh, np.repeat([1, 2], 12))) == pytest.approx(np.repeat([1, 4], 8))


def test_a_sheet_has_no_wall():
    with pytest.warns(dm.DexelWarning) as caught:
        assert np.isinf(dm.thickness((np.eye(3), [[0, 1, 2]]))).all()
    assert [one.message.code for one in caught] == ["open-mesh", "infinite-map"]


@pytest.mark.parametrize("option", [{"background": True}, {"binary": True}, {"labels": 1}, {"spacing": 1}])
def test_options_for_voxels_are_refused(option):
    with pytest.raises(dm.DexelError) as raised:
        dm.thickness(cuboid((0, 0, 0), (1, 1, 1)), **option)
    assert raised.value.code == "option-not-applicable"


def test_the_program_writes_a_value_at_each_vertex(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vertices, faces = joined(cuboid((0, 0, 0), (10, 10, 1)), cuboid((20, 0, 0), (30, 10, 4)))
    lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"f {a} {b} {c}" for a, b, c in faces + 1]
    (tmp_path / "in.obj").write_text("\n".join(lines) + "\n")
    said = json.loads(start("thickness", "in.obj", "out.ply", "--json", "--preview", "walls.png").stdout)
    thin = 240 / (240 + 360)
    expected = {
        "minimum": 1,
        "percentile1": 1,
        "mean": 4 - 3 * thin,
        "deviation": 3 * (thin * (1 - thin)) ** 0.5,
        "maximum": 4,
    }
    assert said["report"]["walls"] == pytest.approx(expected)
    assert len(Image.open("walls.png").getcolors(1 << 24)) > 100

    header, body = (tmp_path / "out.ply").read_bytes().split(b"end_header\n")
    assert b"property float z\nproperty float thickness\n" in header
    written = np.frombuffer(body, "<f4", 16 * 4).reshape(16, 4)
    assert written[:, 3] == pytest.approx(np.where(written[:, 0] < 15, 1, 4))

    notes("thickness", "in.obj", "out.vtk")
    scalars = (tmp_path / "out.vtk").read_bytes().split(b"SCALARS thickness float")[1].split(b"default\n", 1)[1]
    assert np.frombuffer(scalars, ">f4", 16) == pytest.approx(written[:, 3])
    notes("thickness", "in.obj", "out.vtp")
    assert b'<PointData Scalars="thickness"' in (tmp_path / "out.vtp").read_bytes()
    assert ".vtp, .vtk or .ply" in refusal("thickness", "in.obj", "out.stl")
    assert "only for images" in refusal("thickness", "in.obj", "out.ply", "--background")
