"""A guide's preview and its HTML report, read by Pillow and by Python's HTML parser."""

import base64
import io
import json
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import dexelmorph as dm
from support import cuboid

BLOCK = cuboid((-10, -6, -10), (10, 6, 0))
NAME = "<img src=x onerror=\"alert('Ж')\"> & </pre>"
PLAN = {
    "insertion": [0, 0, -1],
    "clearance": 0.6,
    "spacing": 0.2,
    "footprint": {"box": {"center": [0, 0, 0], "size": [32, 24, 9]}},
    "sleeves": [{"entry": [-5, 0, 0], "direction": [0, 0, -1], "bore": 4, "height": 9}],
    "slots": [{"entry": [5, 0, 0], "direction": [0, 0, -1], "normal": [0, 1, 0], "width": 2, "length": 6, "height": 7}],
}
INK, ALARM, CAUTION, THIN = (50, 42, 36), (200, 30, 30), (165, 95, 0), (225, 0, 200)


class Page(HTMLParser):
    def __init__(self, guide, folder):
        super().__init__()
        self.tags, self.texts, self.views = [], {}, {}
        guide.save_report(folder / "report.html")
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "img":
            data = self.tags[-1][1]["src"].removeprefix("data:image/png;base64,")
            self.views[self.tags[-1][1]["alt"]] = np.array(
                Image.open(io.BytesIO(base64.b64decode(data, validate=True)))
            )

    def handle_data(self, text):
        if text.strip():
            self.texts.setdefault(self.tags[-1][0], []).append(text)


def where(pixels, colour):
    return (pixels == colour).all(axis=2)


def scale_bar(view):
    """Its length in pixels."""
    bars, _ = ndimage.label(where(view, INK)[-30:-8, -160:])
    return max(columns.stop - columns.start for _, columns in ndimage.find_objects(bars))


def gap_areas(view):
    """In pixels below the legend: green for the planned gap, and yellow for up to 1 mm more."""
    red, green, blue = np.moveaxis(view[30:].astype(int), 2, 0)
    return ((green > 3 * red) & (green > blue)).sum(), ((red > green) & (green > 1.4 * blue)).sum()


@pytest.fixture(scope="module")
def sound():
    return dm.GuidePlanner(BLOCK).make(PLAN)


def test_sections_show_each_tool_to_the_scale_of_their_bar(sound, tmp_path):
    page = Page(sound, tmp_path)
    assert page.texts["h2"][0] == "No findings"
    turned = ", a quarter turn on"
    for name, width, top in (
        ("sleeves[0]", 4, 9),
        ("sleeves[0]" + turned, 4, 9),
        ("slots[0]", 2, 7),
        ("slots[0]" + turned, 6, 7),
    ):
        view = page.views[f"Through {name}"]
        part, per_millimetre = view[..., 2] > view[..., 0] + 40.0, scale_bar(view) / 5
        # The walls on either side of the middle, just under the stop; another tool may be in the section too.
        near = slice(280 - round((width / 2 + 1) * per_millimetre), 280 + round((width / 2 + 1) * per_millimetre))
        part = part[:, near]
        wall = np.flatnonzero(part[part.any(axis=1).argmax() + 15])
        assert np.diff(wall).max() / per_millimetre == pytest.approx(width, abs=0.2)
        beside = np.flatnonzero(part[:, wall[np.diff(wall).argmax()] - 5])
        assert (np.ptp(beside) + 1) / per_millimetre == pytest.approx(top - 0.6, abs=0.2)
    assert not any(where(view, ALARM).any() or where(view, THIN).any() for view in page.views.values())


def test_gap_is_coloured_as_it_is_measured(sound, tmp_path):
    """A recess of 4 by 8 mm is cut 0.5 mm into the seat."""
    recessed = dm.GuidePlanner(BLOCK).make(PLAN | {"cut": [dm.Mesh(*cuboid((-2, -4, 0), (2, 4, 1.1)))]})
    before, after = (Page(guide, tmp_path).views["The seating side, by its gap in mm"] for guide in (sound, recessed))
    change = np.subtract(gap_areas(after), gap_areas(before)) / (scale_bar(before) / 5) ** 2
    assert change == pytest.approx([-32, 32], abs=3)


def test_findings_are_marked_and_names_stay_text(tmp_path):
    floating = PLAN["sleeves"][0] | {"entry": [-5, 0, 2], "name": NAME}
    guide = dm.GuidePlanner(BLOCK).make(
        PLAN | {"sleeves": [floating], "add": [dm.Mesh(*cuboid((-0.25, -9, 2), (0.25, 9, 12)))]}
    )
    page = Page(guide, tmp_path)
    assert page.texts["li"] == [f"{finding['code']}: {finding['message']}" for finding in guide.report["findings"]]
    assert json.loads(page.texts["pre"][0])["sleeves"][0]["name"] == NAME
    assert len(page.views) == sum(tag == "img" for tag, _ in page.tags) == 7
    assert {key for _, attributes in page.tags for key in attributes} == {
        "lang",
        "charset",
        "http-equiv",
        "content",
        "name",
        "class",
        "alt",
        "src",
    }
    assert where(page.views[f"Through {NAME}"], ALARM).sum() > 200
    assert where(page.views["On the anatomy"], THIN).any()


def test_notes_and_the_sizes_to_print_are_on_the_page(tmp_path):
    deep = PLAN["sleeves"][0] | {"depth": 15, "seat": {"bore": 5, "height": 3}}
    page = Page(dm.GuidePlanner(BLOCK).make(PLAN | {"sleeves": [deep], "fit": 0.1}), tmp_path)
    assert page.texts["h2"][0] == "No findings; 1 note to check"
    assert page.texts["li"][0].startswith('past-far-side: "sleeves[0]" is out of the anatomy from 10 to 15')
    assert where(page.views["Through sleeves[0]"], CAUTION).sum() > 200
    assert {"24.00 mm", "4.10 mm; seat 5.10, 3.00 deep", "2.10 by 6.00 mm"} <= set(page.texts["td"])


def test_preview_holds_the_views_of_the_page(sound, tmp_path):
    sound.save_preview(tmp_path / "preview.png")
    sheet = np.array(Image.open(tmp_path / "preview.png"))
    views = list(Page(sound, tmp_path).views.values())
    for index, view in enumerate(views):
        column = sheet[:, index % 3 * 560 :][:, :550]
        assert view[:, :550].tobytes() in column.tobytes()
