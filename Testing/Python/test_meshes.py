"""Meshes and guides, against the closed forms of boxes."""

import json
import logging

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

import dexelmorph as dm
from support import cuboid, cuboid_distance, is_watertight, volume_of

CORNERS = (1.03, 2.04, 3.06), (9.03, 8.04, 7.06)
BOX = dm.Mesh(*cuboid(*CORNERS))
PLAN = {
    "version": 1,
    "spacing": 0.2,
    "insertion": [0, 0, -1],
    "footprint": {"box": {"center": np.array([0, 0, 2]), "size": [16, 16, 8]}},
    "sleeves": [{"entry": (0, 0, 0), "direction": [0, 0, -1], "bore": np.float32(3)}],
}


def solid_volume(mesh):
    assert is_watertight(mesh.faces)
    return volume_of(*mesh)


@pytest.mark.parametrize(("operation", "offset"), [(dm.dilate, 0.7), (dm.erode, -0.7)])
def test_offset_lies_at_the_radius(operation, offset):
    mesh = operation(BOX, 0.7, spacing=0.1)
    error = abs(cuboid_distance(mesh.vertices, *CORNERS) - offset)
    assert np.quantile(error, 0.99) < 0.025
    assert error.max() < 0.1
    assert solid_volume(mesh) > 0


def test_opening_has_its_closed_form():
    rounded = 6 * 4 * 2 + 2 * (24 + 12 + 8) + np.pi * 12 + 4 / 3 * np.pi
    assert solid_volume(dm.opening(BOX, 1, 0.1)) == pytest.approx(rounded, rel=0.001)


def test_other_operations_have_the_right_volume():
    other = cuboid((5, 0, 0), (12, 12, 12))
    for mesh, volume in [
        (dm.closing(BOX, 1, 0.1), 192),
        (dm.shell(BOX, -1, 0, 0.1), 192 - 48),
        (dm.dilate(BOX, (1, 0, 0), 0.1), 240),
        (dm.union(BOX, other, 0.1), 1008 + 3.97 * 24),
        (dm.intersect(BOX, other, 0.1), 4.03 * 24),
        (dm.subtract(BOX, other, 0.1), 3.97 * 24),
    ]:
        assert solid_volume(mesh) == pytest.approx(volume, rel=0.01)


def test_margins_are_in_lps():
    vertices, _ = dm.dilate(BOX, margins={"L": 2, "A": 1}, spacing=0.1)
    assert_allclose([vertices.min(axis=0), vertices.max(axis=0)], np.add(CORNERS, [(0, -1, 0), (2, 0, 0)]), atol=0.01)


def test_tuple_of_any_number_types_is_a_mesh():
    vertices, faces = dm.dilate((np.asfortranarray(BOX.vertices, np.float32), BOX.faces.astype(np.int8)), 1, 0.2)
    assert volume_of(vertices, faces) == pytest.approx(volume_of(*dm.dilate(BOX, 1, 0.2)), rel=1e-4)


def test_default_spacing_is_logged(caplog):
    with caplog.at_level(logging.INFO, "dexelmorph"):
        spacing = dm.Dexels(BOX).spacing[0]
    assert caplog.messages == [f"Spacing {spacing:g} mm"]


def test_default_spacing_follows_the_result_of_a_boolean():
    cube, huge = cuboid((0, 0, 0), (10, 10, 10)), cuboid((5, -500, -500), (1005, 500, 500))
    assert volume_of(*dm.subtract(cube, huge)) == pytest.approx(500, rel=0.005)


def test_a_thin_cut_gets_a_finer_spacing_or_a_warning():
    bar, plate = cuboid((0, 0, 0), (16, 16, 350)), cuboid((-5, -5, 20.5), (21, 21, 21.1))
    assert dm.info(dm.subtract(bar, plate))["pieces"] == 2
    with pytest.warns(dm.DexelWarning, match="0.6 mm are too thin .* spacing="):
        (dm.Dexels(bar) - plate).to_mesh()


def test_drain_opens_a_shell():
    drained = dm.drain(dm.shell(BOX, -1, 0, 0.2), [(5, 5, 8, 2)], 0.2)
    assert dm.info(drained)["pieces"] == 1
    assert solid_volume(drained) == pytest.approx(192 - 48 - np.pi, abs=0.05)
    with pytest.raises(TypeError, match="each of holes must be 4 numbers"):
        dm.drain(BOX, (5, 5, 8, 2))


def test_open_mesh_gives_a_warning():
    with pytest.warns(dm.DexelWarning, match="open"):
        dm.erode((BOX.vertices, BOX.faces[1:]), 0.5, 0.2)


def test_thicken_closes_a_sheet():
    mesh = dm.thicken((BOX.vertices, BOX.faces[[0, 6]]), 1, 0.1)
    assert solid_volume(mesh) == pytest.approx(2 * 48 + np.pi / 2 * 28 + 4 / 3 * np.pi, rel=0.01)


def test_blockout_fills_the_undercut():
    stem, cap = cuboid((4, 4, 0), (6, 6, 6)), cuboid((0, 0, 5), (10, 10, 7))
    mushroom = np.concatenate([stem[0], cap[0]]), np.concatenate([stem[1], cap[1] + 8])
    assert solid_volume(dm.blockout(mushroom, (0, 0, -1), 0.1)) == pytest.approx(700, rel=0.01)
    assert solid_volume(dm.blockout(mushroom, (0, 0, 1), 0.1)) == pytest.approx(220, rel=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_blockout_keeps_edges_and_corners(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3))).Q
    direction = np.array([0.3, -0.5, 0.8])
    corners = BOX.vertices @ turn
    ends = corners + np.outer((corners @ direction).max() - corners @ direction, direction) / (direction @ direction)
    hull = ConvexHull(np.concatenate([corners, ends]))
    vertices, faces = dm.blockout((corners, BOX.faces), direction, 0.2)
    middles = (vertices[faces] + vertices[np.roll(faces, 1, axis=1)]).reshape(-1, 3) / 2
    assert abs((middles @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1)).max() < 0.02
    ways = np.random.default_rng(0).normal(size=(3, 200))
    ways /= np.linalg.norm(ways, axis=0)
    assert_allclose((vertices @ ways).max(axis=0), (hull.points @ ways).max(axis=0), atol=0.02)


def test_decimate_keeps_the_solid():
    fine = dm.dilate(BOX, 1, 0.2)
    coarse = dm.decimate(fine, 0.02)
    assert len(coarse.faces) < len(fine.faces) / 2
    assert solid_volume(coarse) == pytest.approx(solid_volume(fine), rel=0.02)


def test_chain_in_dexels():
    start = dm.Dexels(BOX, 0.1)
    wall = (start - start.erode(1)) & cuboid((0, 0, 0), (5.03, 20, 20))
    assert wall.volume == pytest.approx(72, rel=0.02)
    assert solid_volume(wall.to_mesh()) == pytest.approx(72, rel=0.02)
    assert wall.to_image().array.sum() == pytest.approx(72000, rel=0.02)


def test_dexels_take_a_cutter_of_any_size():
    start, cutter = dm.Dexels(BOX, 0.1), cuboid((5.03, -9e3, -9e3), (9e3, 9e3, 9e3))
    assert (start - cutter).volume == pytest.approx(96, rel=0.01)
    assert solid_volume((start & cutter).to_mesh()) == pytest.approx(96, rel=0.01)
    assert (start | cuboid((9.03, 2.04, 3.06), (11.03, 8.04, 7.06))).volume == pytest.approx(240, rel=0.01)


def test_to_image_holds_the_centres_that_are_inside():
    for image in (
        dm.to_image(BOX, 0.5),
        dm.to_image(BOX, like=dm.Image(np.zeros((9, 20, 30)), (1, 0.5, 0.4), direction="SPL")),
    ):
        centres = np.argwhere(np.ones(image.array.shape)) * image.spacing @ image.direction.T + image.origin
        assert image.array.any()
        assert_array_equal(image.array.ravel(), cuboid_distance(centres, *CORNERS) < 0)


def two_blocks():
    labels = np.zeros((12, 14, 30), np.uint16)
    labels[2:10, 2:12, 2:10], labels[2:10, 2:12, 18:28] = 4, 700
    return labels


def test_labels_survive_the_surface():
    labels = two_blocks()
    mesh = dm.to_mesh(labels, (2, 1, 0.5))
    assert set(mesh.labels) == {4, 700}
    assert_array_equal(dm.to_image(mesh, (2, 1, 0.5), like=labels), labels)
    assert set(dm.to_mesh(labels, labels=700, binary=True).labels) == {1}


def test_surface_offset_is_finer_than_a_voxel():
    image = dm.Image(two_blocks(), (2, 1, 1))
    before, after = dm.to_mesh(image, labels=700), dm.apply_to_surface(image, "dilate", 0.3, 0.1, labels=700)
    assert_allclose(after.vertices.max(axis=0) - before.vertices.max(axis=0), 0.3, atol=0.03)
    assert_allclose(after.vertices.min(axis=0) - before.vertices.min(axis=0), -0.3, atol=0.03)
    assert dm.info(dm.apply_to_surface(image, "shell", spacing=0.25, inner=-1, outer=0))["pieces"] == 4


def test_surface_offset_keeps_to_its_mask_and_border():
    slab = np.zeros((8, 8, 8), np.uint8)
    slab[:4] = 1
    image, mask = dm.Image(slab, 1), np.zeros_like(slab)
    mask[:, :4] = 1
    lowest = [
        dm.apply_to_surface(image, "erode", 1, 0.25, border=border).vertices[:, 0].min()
        for border in ("foreground", "background")
    ]
    assert_allclose(lowest, [-0.5, 0.5], atol=0.01)
    # A sheet one voxel thick is not smoothed, so its face is known.
    slab[1:] = 0
    x, y, _ = dm.apply_to_surface(image, "dilate", 2, 0.25, mask=mask).vertices.T
    assert_allclose([x[y < 3].max(), x[y > 4].max()], [2.5, 0.5], atol=0.01)


def test_info_describes_a_mesh():
    facts = dm.info(BOX)
    assert (facts["watertight"], facts["triangles"], facts["volume"]) == (True, 12, pytest.approx(192))
    assert dm.info((BOX.vertices, BOX.faces[1:]))["open_edges"] == 3


@pytest.mark.filterwarnings("ignore:the seat leaves 3 of 6")
def test_guide_keeps_its_clearance_and_its_bore(tmp_path):
    bone = (-20, -20, -10), (20, 20, 0)
    mesh, report = dm.guide(cuboid(*bone), PLAN)
    assert cuboid_distance(mesh.vertices, *bone).min() == pytest.approx(0.3, abs=0.03)
    assert np.hypot(*mesh.vertices[:, :2].T).min() == pytest.approx(1.5, abs=0.03)
    assert (report["pieces"], report["volume"]) == (1, pytest.approx(solid_volume(mesh), rel=1e-3))

    path = tmp_path / "plän.json"
    path.write_text(json.dumps(PLAN, default=lambda value: value.tolist()), encoding="utf-16")
    assert dm.guide(cuboid(*bone), path).report == report


@pytest.mark.filterwarnings("ignore:the seat leaves 3 of 6", "ignore:the guide runs into label 7")
def test_guide_seats_on_the_chosen_label():
    labels = np.zeros((41, 41, 14), np.uint8)
    labels[1:-1, 1:-1, 1:10], labels[1:-1, 1:-1, 10:13] = 2, 7
    with pytest.warns(dm.DexelWarning, match="runs into label 7"):
        mesh, _ = dm.guide(dm.Image(labels, origin=(-20, -20, -9.5)), PLAN, labels=2)
    assert mesh.vertices[:, 2].min() == pytest.approx(0.3, abs=0.1)
