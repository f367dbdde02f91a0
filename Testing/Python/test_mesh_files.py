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


SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"


def mesh_xml(*boxes):
    """The vertices and triangles of boxes, each given by two corners, in one mesh."""
    parts = [cuboid(*box) for box in boxes]
    vertices = np.concatenate([part[0] for part in parts])
    faces = np.concatenate([part[1] + 8 * number for number, part in enumerate(parts)])
    xml = "<vertices>" + lines('<vertex x="{}" y="{}" z="{}"/>', vertices) + "</vertices>"
    return xml + "<triangles>" + lines('<triangle v1="{}" v2="{}" v3="{}"/>', faces) + "</triangles>"


def object_xml(number, *boxes, kind="model", more=""):
    return f'<object id="{number}" type="{kind}">{more}<mesh>{mesh_xml(*boxes)}</mesh></object>'


def model_xml(resources, build="", attributes=""):
    spaces = f'xmlns:b="{SCHEMAS}/beamlattice/2017/02" xmlns:p="{SCHEMAS}/production/2015/06"'
    opening = f'<model xmlns="{SCHEMAS}/core/2015/02" {spaces} {attributes}>'
    return f"{opening}<resources>{resources}</resources><build>{build}</build></model>"


def write_3mf(resources, build='<item objectid="1"/>', attributes="", others=None):
    """`others` gives the text of further files in the archive, by name."""
    package = "http://schemas.openxmlformats.org/package/2006"
    with zipfile.ZipFile("a.3mf", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{package}/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        )
        archive.writestr(
            "_rels/.rels",
            f'<Relationships xmlns="{package}/relationships">'
            f'<Relationship Target="/3D/3dmodel.model" Id="a" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>',
        )
        archive.writestr("3D/3dmodel.model", model_xml(resources, build, attributes))
        for name, text in (others or {}).items():
            archive.writestr(name, text)


BOX = (0, 0, 0), (8, 6, 4)
CUBE, UPPER_HALF, ASIDE = ((0, 0, 0), (10, 10, 10)), ((-2, -2, 5), (12, 12, 15)), ((20, 0, 0), (25, 5, 5))


def test_3mf_places_its_components_in_its_unit_and_a_mirror_keeps_the_solid():
    parts = '<component objectid="1"/><component objectid="1" transform="-1 0 0 0 1 0 0 0 1 -2 0 0"/>'
    build = '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>'
    group = f'<object id="2" type="model"><components>{parts}</components></object>'
    write_3mf(object_xml(1, BOX) + group, build, 'unit="centimeter"')
    found = assert_solid("a.3mf", 24, 384000)
    assert (found["lower"], found["upper"]) == ([-60, -100, 50], [0, 80, 90])
    Path("a.3mf").write_bytes(Path("a.3mf").read_bytes()[:-40])
    assert "truncated" in refusal("info", "a.3mf")


def test_a_3mf_may_be_a_zip64_archive_as_lib3mf_writes_it():
    assert_solid(FILES / "zip64.3mf")


def test_a_3mf_that_fails_its_checksum_is_refused():
    write_3mf(object_xml(1, BOX))
    checksum = struct.pack("<I", zipfile.ZipFile("a.3mf").getinfo("3D/3dmodel.model").CRC)
    Path("a.3mf").write_bytes(Path("a.3mf").read_bytes().replace(checksum, bytes(4)))
    assert "cannot be unpacked" in refusal("info", "a.3mf")


def test_the_beams_of_a_3mf_are_not_dropped_in_silence():
    beams = '<b:beamlattice radius="1" minlength="1"><b:beams><b:beam v1="0" v2="7"/></b:beams></b:beamlattice>'
    write_3mf(f'<object id="1"><mesh>{mesh_xml(BOX)}{beams}</mesh></object>')
    assert "lattice of beams" in refusal("info", "a.3mf")


CURA_BLOCKER = '<metadatagroup><metadata name="cura:anti_overhang_mesh">True</metadata></metadatagroup>'


@pytest.mark.parametrize("aid", [{"kind": "support"}, {"kind": "solidsupport"}, {"more": CURA_BLOCKER}])
def test_the_supports_of_a_3mf_are_no_solid(aid):
    objects = object_xml(1, CUBE) + object_xml(2, ASIDE, **aid)
    group = '<object id="3"><components><component objectid="1"/><component objectid="2"/></components></object>'
    for build in ('<item objectid="1"/><item objectid="2"/>', '<item objectid="3"/>'):
        write_3mf(objects + group, build)
        assert_solid("a.3mf", 12, 1000)
        assert "left out 1" in notes("info", "a.3mf")
    write_3mf(objects, '<item objectid="2"/>')
    assert "nothing solid" in refusal("info", "a.3mf")


def prusa_settings(*kinds):
    volumes = "".join(
        f'<volume firstid="{12 * i}" lastid="{12 * i + 11}"><metadata key="volume_type" value="{kind}"/></volume>'
        for i, kind in enumerate(kinds)
    )
    return f'<config><object id="1">{volumes}</object></config>'


def assert_volume(volume):
    found = info("a.3mf")
    assert found["watertight"]
    assert found["volume"] == pytest.approx(volume, rel=1e-3)
    return found


@pytest.mark.parametrize("name", ["Slic3r_PE_model.config", "SuperSlicer_model.config"])
def test_a_negative_volume_of_prusaslicer_cuts_what_comes_before_it_in_its_own_object(name):
    peg = (4, 4, 11), (6, 6, 13)
    settings = {f"Metadata/{name}": prusa_settings("ModelPart", "NegativeVolume", "ParameterModifier", "ModelPart")}
    objects = object_xml(1, CUBE, UPPER_HALF, ASIDE, peg) + object_xml(2, ((0, 0, 7), (1, 1, 8)))
    write_3mf(objects, '<item objectid="1"/><item objectid="2"/>', others=settings)
    assert assert_volume(500 + 8 + 1)["upper"] == pytest.approx([10, 10, 13], abs=0.01)
    assert "negative volumes are subtracted" in notes("info", "a.3mf")


@pytest.mark.parametrize("kind", ["ParameterModifier", "SupportBlocker", "SupportEnforcer", "NegativeVolume"])
def test_a_part_that_no_negative_volume_reaches_keeps_its_triangles(kind):
    write_3mf(object_xml(1, CUBE, ASIDE), others={"Metadata/Slic3r_PE_model.config": prusa_settings("ModelPart", kind)})
    assert_solid("a.3mf", 12, 1000)


def test_bambu_studio_keeps_its_parts_in_other_model_files_and_may_place_one_twice():
    placed = [(1, "0 0 0", "normal_part"), (2, "0 0 0", "negative_part"), (1, "30 0 0", "modifier_part")]
    components = "".join(
        f'<component p:path="/3D/Objects/o.model" objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {shift}"/>'
        for number, shift, _ in placed
    )
    parts = "".join(f'<part id="{number}" subtype="{kind}"/>' for number, _, kind in placed)
    others = {
        "3D/Objects/o.model": model_xml(object_xml(1, CUBE) + object_xml(2, UPPER_HALF, kind="other")),
        "Metadata/model_settings.config": f'<config><object id="1">{parts}</object></config>',
    }
    write_3mf(f'<object id="1"><components>{components}</components></object>', others=others)
    assert_volume(500)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"others": {"Metadata/Slic3r_PE_model.config": prusa_settings("ModelPart", "NegativeVolume")}}, "not match"),
        ({"others": {"Metadata/model_settings.config": "<config><object"}}, "XML has a fault"),
        ({"attributes": 'xmlns:v="http://example.org/volumes" requiredextensions="v"'}, "requires the extension"),
        ({"attributes": 'unit="cubit"'}, "cubit"),
        ({"build": '<item objectid="7"/>'}, "object 7"),
        ({"build": '<item objectid="1" transform="1 0 0"/>'}, "12 numbers"),
        ({"resources": object_xml(1, CUBE).replace('v1="0"', 'v1="8"')}, "vertex that is not there"),
        ({"resources": '<object id="1"><components><component objectid="1"/></components></object>'}, "32 levels"),
    ],
)
def test_a_3mf_whose_shape_is_in_doubt_is_refused(changes, cause):
    write_3mf(**{"resources": object_xml(1, CUBE), **changes})
    assert cause in refusal("info", "a.3mf")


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
