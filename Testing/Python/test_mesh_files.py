"""Mesh files as other tools write them."""

import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest

from program import FILES, info, notes, refusal
from support import cuboid, is_watertight, volume_of

VERTICES, FACES = cuboid((0, 0, 0), (8, 6, 4))


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lines(form, rows):
    return "".join(form.format(*row) + "\n" for row in rows)


def assert_solid(path, triangles=12, volume=192, *options):
    found = info(path, *options)
    assert (found["triangles"], found["watertight"]) == (triangles, True)
    assert found["volume"] == pytest.approx(volume)
    return found


def test_an_obj_may_mix_its_kinds_of_face():
    assert_solid(FILES / "two_parts.obj", 24, 384)


@pytest.mark.parametrize(
    "face",
    [
        "f {0}/1 {1}/1 {2}/1",
        "f {0}/{0}/ {1}/{1}/ {2}/{2}/",
        "f {0}// {1}// {2}//",
        "usemtl\nf {} {} {} # 4",
        "f {} \\\n{} {}",
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_obj_faces_are_read_in_every_dress(face, end):
    text = "\ufeff" + lines("v {} {} {} 1 0 0", VERTICES) + "mtllib gone.mtl\n" + lines(face, FACES + 1) + "# last"
    Path("a.obj").write_bytes(text.replace("\n", end).encode())
    assert_solid("a.obj")


@pytest.mark.parametrize("name", ["padded.stl", "no_endsolid.stl", "cr_line_ends.stl", "blank_line.ply"])
def test_sound_files_are_not_called_damaged(name):
    assert_solid(FILES / name)
    assert ("endsolid" in notes("info", FILES / name)) == (name == "no_endsolid.stl")


def test_padding_is_no_facets_and_an_open_stl_needs_its_end():
    Path("a.stl").write_bytes((FILES / "padded.stl").read_bytes()[:684] + bytes(100))
    assert assert_solid("a.stl")["lower"] == [6, 17, 28]
    text = (FILES / "no_endsolid.stl").read_text()
    Path("a.stl").write_text(text[: text.rindex("facet normal")])
    assert "truncated" in refusal("info", "a.stl")


def test_text_that_an_editor_has_changed_is_refused_by_its_cause():
    Path("a.stl").write_text((FILES / "no_endsolid.stl").read_text(), encoding="utf-16")
    assert "UTF-16" in refusal("info", "a.stl")
    text = (FILES / "blank_line.ply").read_text()
    Path("a.ply").write_text(text.replace("property ", "property\xa0", 1), encoding="utf-8")
    assert "no-break space" in refusal("info", "a.ply")


def test_ply_may_be_big_endian_with_strips_and_other_elements():
    header = "ply\nformat binary_big_endian 1.0\nelement none 0\nelement vertex 8\nproperty uchar red\n"
    header += (
        lines("property double {}", "zyx") + "element tristrips 1\nproperty list int int vertex_indices\nend_header\n"
    )
    quads = [corner for (a, b, c), (_, _, d) in zip(FACES[:6], FACES[6:], strict=True) for corner in (b, c, a, d, -1)]
    body = b"".join(struct.pack(">B3d", 9, *vertex[::-1]) for vertex in VERTICES) + struct.pack(">31i", 30, *quads)
    Path("a.ply").write_bytes(header.encode() + body)
    assert assert_solid("a.ply")["upper"] == [8, 6, 4]


@pytest.mark.parametrize("start", ["OFF\n# made\n\n8 12 0\n", "COFF 8 12 0\n", "OFF8 12 0\n"])
def test_off_is_read_and_written(start):
    Path("a.off").write_text(start + lines("{} {} {} 1 1 1", VERTICES) + lines("3 {} {} {} 255 0 0", FACES))
    notes("convert", "a.off", "out.off")
    assert_solid("out.off")


def write_3mf(resources, build, unit, beams=""):
    mesh = "<vertices>" + lines('<vertex x="{}" y="{}" z="{}"/>', VERTICES) + "</vertices>"
    mesh += "<triangles>" + lines('<triangle v1="{}" v2="{}" v3="{}"/>', FACES) + "</triangles>"
    package, model = "http://schemas.openxmlformats.org/package/2006", "http://schemas.microsoft.com/3dmanufacturing"
    with zipfile.ZipFile("a.3mf", "w") as archive:
        archive.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{package}/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        )
        archive.writestr(
            "_rels/.rels",
            f'<Relationships xmlns="{package}/relationships">'
            f'<Relationship Target="/3D/3dmodel.model" Id="a" Type="{model}/2013/01/3dmodel"/></Relationships>',
        )
        archive.writestr(
            "3D/3dmodel.model",
            f'<model unit="{unit}" xmlns="{model}/core/2015/02" xmlns:b="{model}/beamlattice/2017/02">'
            f'<resources><object id="1" type="model"><mesh>{mesh}{beams}</mesh></object>{resources}</resources>'
            f"<build>{build}</build></model>",
        )


def test_3mf_places_its_components_in_its_unit_and_a_mirror_keeps_the_solid():
    parts = '<component objectid="1"/><component objectid="1" transform="-1 0 0 0 1 0 0 0 1 -2 0 0"/>'
    build = '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>'
    write_3mf(f'<object id="2" type="model"><components>{parts}</components></object>', build, "centimeter")
    found = assert_solid("a.3mf", 24, 384000)
    assert (found["lower"], found["upper"]) == ([-60, -100, 50], [0, 80, 90])
    Path("a.3mf").write_bytes(Path("a.3mf").read_bytes()[:-40])
    assert "truncated" in refusal("info", "a.3mf")


def test_the_beams_of_a_3mf_are_not_dropped_in_silence():
    beams = '<b:beamlattice radius="1" minlength="1"><b:beams><b:beam v1="0" v2="7"/></b:beams></b:beamlattice>'
    write_3mf("", '<item objectid="1"/>', "millimeter", beams)
    assert "lattice of beams" in refusal("info", "a.3mf")


def test_a_written_3mf_shares_its_vertices():
    notes("convert", FILES / "padded.stl", "out.3mf")
    model = zipfile.ZipFile("out.3mf").read("3D/3dmodel.model").decode()
    vertices = np.array(re.findall(r'<vertex x="(.*?)" y="(.*?)" z="(.*?)"', model), float)
    faces = np.array(re.findall(r'<triangle v1="(.*?)" v2="(.*?)" v3="(.*?)"', model), int)
    assert 'unit="millimeter"' in model
    assert is_watertight(faces)
    assert volume_of(vertices, faces) == pytest.approx(192)


@pytest.mark.parametrize("extension", ["stl", "ply", "obj", "off", "3mf", "vtp", "vtk"])
def test_only_an_unmarked_mesh_is_taken_as_ras(extension):
    notes("convert", FILES / "padded.stl", f"out.{extension}", "--mesh-space", "RAS")
    assert assert_solid(f"out.{extension}", 12, 192, "--mesh-space", "RAS")["lower"] == [-14, -23, 28]
    assert "marked SPACE=LPS" in notes("info", f"out.{extension}", "--mesh-space", "RAS")


@pytest.mark.parametrize("name", ["lines", "cells_per_mm"])
def test_a_vtk_array_may_be_named_as_a_section_is(name):
    Path("a.vtk").write_text(
        "# vtk DataFile Version 3.0\na\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 6 0 0 0 1 0 0 0 1\n"
        "POLYGONS 4 16\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n"
        f"CELL_DATA 4\nFIELD FieldData 1\n{name} 1 4 int\n9 9 9 9\n"
    )
    assert info("a.vtk")["triangles"] == 4
