"""Draws the manual's pictures of the phantoms into docs/images. Each is a preview by the program, or a part of one.

Usage: draw_pictures.py FOLDER, where the folder holds the programs dexel and MakePhantom.
"""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

DOCS = Path(__file__).resolve().parents[2] / "docs"

# These make the inputs of the commands below.
PREPARATIONS = [
    "islands ct.nrrd porous.nrrd --threshold 570 --largest 1",
    "close ct.nrrd closed.nrrd --threshold 570 --radius 0.8",
    "islands closed.nrrd piece.nrrd --largest 1",
    "fill piece.nrrd bone.nrrd",
    "dilate phantom.nrrd gum.nrrd --label 1 --radius 1.5",
    "convert gum.nrrd scan.stl --binary",
    "convert vertebra.nrrd lumbar.nrrd --label 1",
]

# The previews that the manual shows whole, by the name of their file.
PREVIEWS = {
    "demo-guide": "guide bone.nrrd out.stl --refine ct.nrrd --level 570 --plan demo.json",
    "guide": "guide phantom.nrrd out.stl --plan implant.json",
    "sign-off": "guide phantom.nrrd out.stl --plan deep.json",
    "scan-guide": "guide scan.stl out.stl --plan scan.json",
    "resection": "guide phantom.nrrd out.stl --plan resection.json",
    "pedicle": "guide vertebra.nrrd out.stl --plan pedicle.json",
    "blockout": "blockout phantom.nrrd out.stl --direction 0,0,-1 --spacing 0.3",
    "thickness": "thickness porous.nrrd out.nrrd",
}

# Where a preview of a phantom has its first view, as left, top, right and bottom in pixels.
SLICE_AFTER = (22, 484, 394, 841)
SLICE_OF_MAP = (22, 54, 394, 411)
MESH_VIEW = (35, 0, 527, 472)

# The tiles of the README's gallery.
GALLERY = {
    "dilate": ("dilate lumbar.nrrd out.nrrd --radius 3", SLICE_AFTER),
    "erode": ("erode lumbar.nrrd out.nrrd --radius 2", SLICE_AFTER),
    "open": ("open lumbar.nrrd out.nrrd --radius 3", SLICE_AFTER),
    "close": ("close lumbar.nrrd out.nrrd --radius 12", SLICE_AFTER),
    "shell": ("shell lumbar.nrrd out.nrrd --from -2 --to 0", SLICE_AFTER),
    "margins": ("dilate lumbar.nrrd out.nrrd --margins L=8,A=3", SLICE_AFTER),
    "islands": ("islands closed.nrrd out.nrrd --largest 1", SLICE_AFTER),
    "fill": ("fill piece.nrrd out.nrrd", SLICE_AFTER),
    "distance": ("distance bone.nrrd out.nrrd --signed", SLICE_OF_MAP),
    "thickness": ("thickness porous.nrrd out.nrrd", SLICE_OF_MAP),
    "convert": ("convert bone.nrrd out.stl --refine ct.nrrd --level 570", MESH_VIEW),
    "blockout": ("blockout lumbar.nrrd out.stl --direction 0,0,-1", MESH_VIEW),
}
TILE_SIZE = (200, 192)

# A guide's sheet has square views, each under a grey title bar.
VIEW_SIDE = 560
BANNER_SIDE = 400
BANNER_GAP = 8


def run_dexel(programs: Path, command: str) -> None:
    """Runs one command of the program in the current folder."""
    subprocess.run([programs / "dexel", *command.split(), "--quiet"], check=True)


def preview(programs: Path, command: str) -> Image.Image:
    """Runs a command, and returns its preview."""
    run_dexel(programs, f"{command} --preview preview.png")
    return Image.open("preview.png").convert("RGB")


def crop_tile(picture: Image.Image, box: tuple[int, int, int, int]) -> Image.Image:
    """Returns a part of a preview. A slice may be smaller than the box, so its frame gets the slice's background."""
    pixels = np.array(picture.crop(box))
    if box == SLICE_AFTER:
        is_frame = (pixels == picture.getpixel((0, 0))).all(axis=2)
        pixels[is_frame] = pixels[~is_frame][0]
    return Image.fromarray(pixels)


def crop_view(sheet: Image.Image, row: int, column: int) -> Image.Image:
    """Returns one view of a guide's sheet. The text above the views varies, so they are found by their bars."""
    paper = sheet.getpixel((0, 0))
    # The margin of the sheet is blank down to the first title bar.
    bar_top = next(y for y in range(sheet.height) if sheet.getpixel((3, y)) != paper)
    bar_colour = sheet.getpixel((3, bar_top))
    bar_ends = [
        y
        for y in range(bar_top + 1, sheet.height)
        if all(sheet.getpixel((3, above)) == bar_colour for above in range(y - 10, y))
        and sheet.getpixel((3, y)) != bar_colour
    ]
    left, top = column * VIEW_SIDE, bar_ends[row] + 2
    return sheet.crop((left, top, left + VIEW_SIDE, top + VIEW_SIDE))


def make_banner(views: list[Image.Image]) -> Image.Image:
    """Returns the views side by side, as squares of one size."""
    step = BANNER_SIDE + BANNER_GAP
    banner = Image.new("RGB", (len(views) * step - BANNER_GAP, BANNER_SIDE), "white")
    for index, view in enumerate(views):
        banner.paste(ImageOps.fit(view, (BANNER_SIDE, BANNER_SIDE), Image.Resampling.LANCZOS), (index * step, 0))
    return banner


def draw(programs: Path) -> None:
    """Makes the phantoms in the current folder, and draws every picture."""
    subprocess.run([programs / "MakePhantom"], check=True)
    shutil.copytree(DOCS / "examples", ".", dirs_exist_ok=True)
    Path("deep.json").write_text(Path("implant.json").read_text().replace('"depth": 11', '"depth": 14'))
    for command in PREPARATIONS:
        run_dexel(programs, command)

    images = DOCS / "images"
    for name, command in PREVIEWS.items():
        preview(programs, command).save(images / f"{name}.png", optimize=True)
    views = {name: crop_tile(preview(programs, command), box) for name, (command, box) in GALLERY.items()}
    for name, view in views.items():
        view.resize(TILE_SIZE, Image.Resampling.LANCZOS).save(images / f"gallery-{name}.png", optimize=True)
    sheet = Image.open(images / "guide.png")
    make_banner([views["dilate"], crop_view(sheet, 0, 0), crop_view(sheet, 1, 1)]).save(images / "banner.png")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        draw(folder)
