"""The effect's logic, on a real scene and vtkSlicerSegmentEditorLogic."""

import numpy as np
import pytest
import slicer
import vtk
from numpy.testing import assert_array_equal
from scipy import ndimage

from DexelMarginLogic.scene import apply
from DexelMarginLogic.settings import Settings
from mrml import Editor, load, segment_indices, segment_points
from support import blobs, closed, distances, grown, shrunk

SPACING = (0.5, 1.0, 2.0)
X, Y, Z = np.indices((44, 24, 14))
BALL = (X * 0.5 - 11) ** 2 + (Y - 12) ** 2 + (Z * 2 - 14) ** 2 <= 36
HALF = X < 22


def run(editor, **settings):
    return apply(Settings(**settings), editor.node, editor.reference(), editor.logic.SaveStateForUndo, editor.edit)


def nearest_claims(before, claims, spacing):
    """Each empty voxel goes to the nearest segment that claims it, the first on a tie."""
    distance = np.where(claims & ~before.any(axis=0), distances(before, spacing), np.inf).round(6)
    return before | (np.isfinite(distance) & (distance.argmin(axis=0) == np.arange(len(before))[:, None, None, None]))


@pytest.fixture
def chest(scene, data):
    editor = Editor(scene, load(scene, "Segmentation", data / "chest_overlapping.seg.nrrd"))
    assert editor.segmentation.GetSegmentation().GetNumberOfLayers() == 2
    return editor


@pytest.mark.parametrize(
    ("settings", "oracle"),
    [
        ({"operation": "Grow"}, lambda mask: grown(mask, 2, SPACING)),
        ({"operation": "Shrink"}, lambda mask: shrunk(mask, 2, SPACING)),
        ({"operation": "Open"}, lambda mask: grown(shrunk(mask, 2, SPACING), 2, SPACING)),
        ({"operation": "Close"}, lambda mask: closed(mask, 2, SPACING)),
        ({"operation": "Hollow"}, lambda mask: mask & ~shrunk(mask, 2, SPACING)),
        (
            {"operation": "Hollow", "wall": "Around the surface"},
            lambda m: grown(m, 1, SPACING) & ~shrunk(m, 1, SPACING),
        ),
        ({"operation": "Hollow", "wall": "Outside the surface"}, lambda mask: grown(mask, 2, SPACING) & ~mask),
    ],
)
def test_each_operation_equals_scipy_and_is_one_step_of_undo(scene, settings, oracle):
    mask = blobs(BALL.shape, seed=1) != 0
    editor = Editor.of_masks(scene, [mask], SPACING)
    run(editor, size=2, **settings)
    assert (oracle(mask) != mask).any()
    assert_array_equal(editor.masks()[0], oracle(mask))
    editor.logic.Undo()
    assert_array_equal(editor.masks()[0], mask)
    editor.logic.Redo()
    assert_array_equal(editor.masks()[0], oracle(mask))


@pytest.mark.parametrize("diagonal", [False, True])
def test_islands_and_holes_equal_scipy(scene, diagonal):
    mask = np.random.default_rng(3).random(BALL.shape) < np.where(BALL, 0.93, 0.05)
    editor = Editor.of_masks(scene, [mask], SPACING)
    joined = ndimage.generate_binary_structure(3, 3 if diagonal else 1)
    islands = ndimage.label(mask, joined)[0]
    sizes = np.bincount(islands.ravel())[islands] * mask
    filled = ndimage.binary_fill_holes(mask, joined)
    holes = ndimage.label(filled & ~mask, joined)[0]
    for settings, expected in (
        ({"operation": "Keep largest islands"}, sizes == sizes.max()),
        ({"operation": "Remove small islands", "min_volume": 2.5}, sizes > 2),
        ({"operation": "Fill holes"}, filled),
        ({"operation": "Fill holes", "max_volume": 1.5}, mask | (np.bincount(holes.ravel())[holes] == 1)),
        ({"operation": "Fill holes", "slices": "Coronal slices"}, ndimage.binary_fill_holes(mask, joined[:, 1:2])),
    ):
        assert run(editor, diagonal=diagonal, **settings) == []
        assert_array_equal(editor.masks()[0], expected)
        editor.logic.Undo()


def test_hole_that_two_layers_enclose_goes_to_the_nearer(scene):
    distance = np.hypot(np.hypot(X * 0.5 - 11, Y - 12), Z * 2 - 14)
    outer, inner = (distance > 7) & (distance < 10.5), (distance > 4.5) & (distance < 8)
    editor = Editor.of_masks(scene, [outer, inner], SPACING)
    run(editor, operation="Fill holes", all_visible=True)
    assert_array_equal(editor.masks(), [outer, distance < 8])


def test_radius_below_the_slice_spacing_grows_past_the_cropped_extent(scene):
    mask = np.zeros((21, 21, 5), bool)
    mask[10, 10, 2] = True
    editor = Editor.of_masks(scene, [mask], (0.5, 0.5, 4))
    (note,) = run(editor, size=3)
    assert "toward S or I" in note
    assert '"Round outward" never delivers less' in note
    assert editor.masks()[0].sum(axis=(0, 1)).tolist() == [0, 0, 113, 0, 0]
    editor.logic.Undo()
    assert run(editor, size=3, round_outward=True) == []
    assert editor.masks()[0].any(axis=(0, 1)).tolist() == [False, True, True, True, False]


def distance_on_thick_slices(centre):
    """The spacing of a planning CT, and the distance of each of its voxels from a point."""
    spacing = (1.17, 1.17, 3)
    return spacing, np.linalg.norm(np.moveaxis(np.indices((64, 44, 18)), 0, -1) * spacing - centre, axis=-1)


@pytest.mark.parametrize(("operation", "radius"), [("Grow", 18), ("Shrink", 12)])
def test_margin_from_the_surface_is_right_on_thick_slices(scene, operation, radius):
    spacing, distance = distance_on_thick_slices((30.2, 25.4, 25.1))
    editor = Editor.of_masks(scene, [distance <= 15], spacing)

    def error(**settings):
        run(editor, operation=operation, size=3, **settings)
        volume = editor.masks().sum() * np.prod(spacing)
        editor.logic.Undo()
        return abs(np.cbrt(volume * 3 / 4 / np.pi) - radius)

    assert error(from_surface=True) < 0.15
    assert error() > 0.3


def test_layers_that_grow_from_their_surfaces_share_all_that_either_would_gain(scene):
    spacing, first = distance_on_thick_slices((26, 25, 25))
    _, second = distance_on_thick_slices((46, 25, 25))
    before = np.array([first <= 12, second <= 12])
    editor = Editor.of_masks(scene, before, spacing)
    editor.node.SetOverwriteMode(editor.node.OverwriteNone)
    alone = []
    for number, segment_id in enumerate(editor.ids):
        editor.node.SetSelectedSegmentID(segment_id)
        run(editor, size=5, from_surface=True)
        alone.append(editor.masks()[number])
        editor.logic.Undo()
    run(editor, size=5, from_surface=True, all_visible=True)
    after = editor.masks()
    assert_array_equal(after.any(axis=0), np.any(alone, axis=0))
    assert_array_equal(after.all(axis=0), before.all(axis=0))
    gained = after & ~before
    assert (first - second)[gained[0]].max() < 1.5
    assert (second - first)[gained[1]].max() < 1.5


@pytest.mark.parametrize("turned", [False, True])
def test_margins_go_to_the_sides_of_the_patient_as_shown(scene, turned):
    editor = Editor.of_masks(scene, [(X == 20) & (Y == 12) & (Z == 7)])
    if turned:
        turn = vtk.vtkTransform()
        turn.RotateZ(180)
        transform = scene.AddNewNodeByClass("vtkMRMLLinearTransformNode")
        transform.SetMatrixTransformToParent(turn.GetMatrix())
        editor.segmentation.SetAndObserveTransformNodeID(transform.GetID())
    run(editor, by_side=True, left=1, right=2, anterior=3, posterior=4, superior=5, inferior=0)
    ras = (segment_indices(editor.segmentation, editor.ids[0])[0] - (20, 12, 7)) * ((-1, -1, 1) if turned else 1)
    assert [ras.min(axis=0).tolist(), ras.max(axis=0).tolist()] == [[-1, -4, 0], [2, 3, 5]]


def test_edge_of_the_volume_stops_growth_unless_the_outside_is_empty(scene):
    corner = (X < 9) & (Y < 9) & (Z < 9)
    editor = Editor.of_masks(scene, [corner])
    assert "edge of the volume" in run(editor, size=2)[0]
    assert_array_equal(editor.masks()[0], grown(corner, 2, 1))
    for operation, oracle in ("Grow", grown), ("Shrink", shrunk):
        editor.logic.Undo()
        run(editor, operation=operation, size=2, outside_is_empty=True)
        assert_array_equal(editor.masks(pad=3)[0], oracle(np.pad(corner, 3), 2, 1))


def test_segmentation_without_a_reference_image_has_no_edge(scene):
    editor = Editor.of_masks(scene, [BALL], SPACING)
    name = slicer.vtkSegmentationConverter.GetReferenceImageGeometryParameterName()
    editor.segmentation.GetSegmentation().SetConversionParameter(name, "")
    run(editor, size=2)
    assert_array_equal(editor.masks()[0], grown(BALL, 2, SPACING))


@pytest.mark.parametrize(("operation", "oracle"), [("Grow", grown), ("Shrink", shrunk)])
@pytest.mark.parametrize("limit", ["InsideSingleSegment", "OutsideAllSegments", "InsideAllSegments", "intensity"])
def test_only_the_editable_area_changes(scene, limit, operation, oracle):
    editor = Editor.of_masks(scene, [BALL, HALF], SPACING, grey=Y)
    editor.node.SetOverwriteMode(editor.node.OverwriteNone)
    if limit == "intensity":
        editor.node.SetSourceVolumeIntensityMask(True)
        editor.node.SetSourceVolumeIntensityMaskRange(0, 11)
    else:
        editor.node.SetMaskSegmentID(editor.ids[1])
        editor.node.SetMaskMode(getattr(editor.segmentation, f"EditAllowed{limit}"))
    editable = {"InsideSingleSegment": HALF, "OutsideAllSegments": ~HALF, "InsideAllSegments": HALF | BALL}
    run(editor, operation=operation, size=2)
    assert_array_equal(editor.masks(), [np.where(editable.get(limit, Y <= 11), oracle(BALL, 2, SPACING), BALL), HALF])


@pytest.mark.parametrize("mode", ["OverwriteAllSegments", "OverwriteVisibleSegments", "OverwriteNone"])
def test_other_segments_are_overwritten_as_the_settings_say(scene, mode):
    others = [HALF & ~BALL, ~HALF & ~BALL]
    editor = Editor.of_masks(scene, [BALL, *others], SPACING)
    editor.segmentation.GetDisplayNode().SetSegmentVisibility(editor.ids[2], False)
    editor.node.SetOverwriteMode(getattr(editor.node, mode))
    run(editor, size=2)
    ball = grown(BALL, 2, SPACING)
    lost = [mode != "OverwriteNone", mode == "OverwriteAllSegments"]
    assert_array_equal(
        editor.masks(), [ball, *(other & ~(ball & loses) for other, loses in zip(others, lost, strict=True))]
    )


@pytest.mark.parametrize(("operation", "oracle"), [("Grow", grown), ("Close", closed)])
def test_layers_that_overlap_share_the_empty_space_by_distance(scene, operation, oracle):
    before = np.array([blobs(BALL.shape, seed) == 1 for seed in range(5)])
    editor = Editor.of_masks(scene, before, SPACING)
    assert editor.segmentation.GetSegmentation().GetNumberOfLayers() > 2
    run(editor, operation=operation, size=4, all_visible=True)
    claims = np.array([oracle(mask, 4, SPACING) for mask in before])
    assert_array_equal(editor.masks(), nearest_claims(before, claims, SPACING))


def test_visible_segments_of_the_chest_grow_to_the_nearest_and_undo_restores_them(chest):
    before = chest.masks()
    chest.segmentation.GetDisplayNode().SetSegmentVisibility(chest.ids[2], False)
    chest.node.SetOverwriteMode(chest.node.OverwriteVisibleSegments)
    run(chest, size=11, all_visible=True)
    visible = np.delete(before, 2, axis=0)
    claims = np.array([grown(mask, 11, chest.spacing) for mask in visible])
    assert_array_equal(chest.masks(), np.insert(nearest_claims(visible, claims, chest.spacing), 2, before[2], axis=0))
    assert chest.node.GetSelectedSegmentID() == chest.ids[0]
    chest.logic.Undo()
    assert_array_equal(chest.masks(), before)


def test_overlapping_segments_of_the_chest_shrink_each_alone(chest):
    before = chest.masks()
    assert before.sum(axis=0).max() == 2
    run(chest, operation="Shrink", size=5, all_visible=True)
    assert_array_equal(chest.masks(), [shrunk(mask, 5, chest.spacing) for mask in before])


def test_left_margin_of_the_chest_moves_only_the_left_side(chest):
    before = segment_points(chest.segmentation, chest.ids[-1])
    chest.node.SetSelectedSegmentID(chest.ids[-1])
    run(chest, by_side=True, left=2 * chest.spacing[0], right=0, anterior=0, posterior=0, superior=0, inferior=0)
    after = segment_points(chest.segmentation, chest.ids[-1])
    assert after.min(axis=0) - before.min(axis=0) == pytest.approx([-2 * chest.spacing[0], 0, 0], abs=1e-4)
    assert after.max(axis=0) == pytest.approx(before.max(axis=0))


def test_user_is_told_when_there_is_nothing_to_do(scene):
    editor = Editor.of_masks(scene, [BALL], SPACING)
    cause, outcome = run(editor, size=0.1)
    assert "reaches no other voxel" in cause
    assert outcome == "Nothing changed at this size."
    run(editor, operation="Shrink", size=20)
    assert run(editor) == ["The segments are empty."]
    editor.segmentation.GetDisplayNode().SetAllSegmentsVisibility(False)
    with pytest.raises(ValueError, match="No segment is visible"):
        run(editor, all_visible=True)
