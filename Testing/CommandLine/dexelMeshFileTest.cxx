// Reads and writes mesh files: sound ones as other programs write them, and damaged ones, which must be refused.
#include "dexelMeshFile.h"
#include "dexelMeshOracle.h"
#include "dexelMeshShapes.h"
#include "dexelProgramTest.h"

namespace
{
using namespace dexel;
using namespace dexel::test;

const Arguments Formats{ ".stl", ".ply", ".obj", ".vtp", ".vtk" };

/** The corner of a cube: four vertices, and a volume of 1. */
const std::string Points = "1 2 3\n2 2 3\n1 4 3\n1 2 6\n";
const std::string Faces = "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";

/** Returns that corner as a text STL with the given name. */
std::string
AsciiStl(const std::string & name)
{
  const Arguments corners{ "1 2 3", "2 2 3", "1 4 3", "1 2 6" };
  std::string     text = "solid " + name + '\n';
  for (const Triangle & triangle : { Triangle{ 0, 2, 1 }, { 0, 1, 3 }, { 0, 3, 2 }, { 1, 2, 3 } })
  {
    text += "facet normal 0 0 0\n outer loop\n  vertex " + corners[triangle[0]] + "\n  vertex " + corners[triangle[1]] +
            "\n  vertex " + corners[triangle[2]] + "\n endloop\nendfacet\n";
  }
  return text + "endsolid\n";
}

/** Returns that corner as other programs write it in a format, marked as in `space`, or unmarked if that is empty. */
std::string
TextFile(const std::string & format, const std::string & space)
{
  const std::string mark = space.empty() ? "unmarked" : "SPACE=" + space;
  if (format == ".ply")
  {
    return "ply\nformat ascii 1.0\ncomment first\ncomment " + mark +
           "\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 4\n"
           "property list uchar int vertex_indices\nend_header\n" +
           Points + Faces;
  }
  if (format == ".obj")
  {
    return "# " + mark + "\nv 1 2 3\nv 2 2 3\nv 1 4 3\nv 1 2 6\nvn 0 0 1\nf 1 3 2\nf 1 2 4\nf -4 -1 -2\nf 2 3 4\n";
  }
  if (format == ".vtk")
  {
    return "# vtk DataFile Version 4.2\n" + mark + "\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n" + Points +
           "POLYGONS 4 16\n" + Faces;
  }
  if (format == ".stl")
  {
    return AsciiStl(mark);
  }
  std::string field;
  if (!space.empty())
  {
    // VTK writes a string as the codes of its characters.
    field = R"(<FieldData><Array type="String" Name="SPACE" NumberOfTuples="1" format="ascii">)" +
            std::string(space == "RAS" ? "82 65 83 0" : "76 80 83 0") + "</Array></FieldData>";
  }
  return R"(<VTKFile type="PolyData"><PolyData>)" + field + R"(<Piece NumberOfPoints="4" NumberOfStrips="1"><Points>
<DataArray type="Float32" NumberOfComponents="3" format="ascii">)" +
         Points + R"(</DataArray></Points><Strips>
<DataArray type="Int32" Name="connectivity" format="ascii">0 2 1 3 0 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">6</DataArray></Strips></Piece></PolyData></VTKFile>)";
}

std::string
Replaced(std::string text, const std::string & from, const std::string & to)
{
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
  {
    text.replace(at, from.size(), to);
  }
  return text;
}

class MeshFile : public ProgramTest
{
protected:
  static MeshSummary
  Read(const std::string & format, const std::string & bytes)
  {
    WriteBytes("in" + format, bytes);
    return Inspect(io::ReadMesh("in" + format));
  }

  static std::string
  Encode(const std::string & format, const Mesh & mesh)
  {
    io::OutputFile file("out" + format);
    io::WriteMesh(mesh, file);
    file.Commit();
    return ReadBytes("out" + format);
  }

  static void
  ExpectCorner(const MeshSummary & summary, const Vector & lower = { 1, 2, 3 })
  {
    EXPECT_TRUE(summary.watertight);
    EXPECT_NEAR(summary.volume, 1, 1e-9);
    EXPECT_EQ(summary.lower, lower);
  }
};

TEST_F(MeshFile, OnlyARasMarkTurnsTheMesh)
{
  for (const std::string & format : Formats)
  {
    SCOPED_TRACE(format);
    ExpectCorner(Read(format, TextFile(format, "")));
    ExpectCorner(Read(format, TextFile(format, "LPS")));
    ExpectCorner(Read(format, TextFile(format, "RAS")), { -2, -4, 3 });
    ExpectCorner(Read(format, Replaced(TextFile(format, "RAS"), "\n", "\r\n")), { -2, -4, 3 });
  }
}

TEST_F(MeshFile, WhatIsWrittenIsMarkedAndReadsBackExactly)
{
  Mesh mesh = MakeBox({ 0.1F, -2.7F, 3e-3F }, { 123.456F, 5, 6 });
  mesh.labels.assign(12, 7);
  mesh.labels[3] = Label{ 1 } << 40;
  for (const std::string & format : Formats)
  {
    SCOPED_TRACE(format);
    const std::string bytes = Encode(format, mesh);
    EXPECT_NE(bytes.substr(0, format == ".vtp" ? 600 : 80).find(format == ".vtp" ? "Name=\"SPACE\"" : "SPACE=LPS"),
              std::string::npos);
    const Mesh read = io::ReadMesh("out" + format);
    ASSERT_EQ(read.triangles.size(), 12U);
    for (int i = 0; i < 36; ++i)
    {
      EXPECT_EQ(read.vertices[read.triangles[i / 3][i % 3]], mesh.vertices[mesh.triangles[i / 3][i % 3]]);
    }
    EXPECT_EQ(read.labels, format[1] == 'v' ? mesh.labels : std::vector<Label>{});
  }
}

TEST_F(MeshFile, StlIsToldApartWhateverItsHeaderSays)
{
  const std::string binary = Encode(".stl", MakeBox({ 1, 2, 3 }, { 2, 3, 4 }));
  ExpectCorner(Read(".stl", std::string(binary).replace(0, 24, "solid part\nfacet normal ")));
  ExpectCorner(Read(".stl", std::string(binary).replace(80, 4, 4, '\0')));
  ExpectCorner(Read(".stl", Replaced(binary, "LPS", "RAS")), { -2, -3, 3 });
  ExpectCorner(Read(".STL", "\xEF\xBB\xBF" + AsciiStl("нижняя челюсть пациента")));
}

TEST_F(MeshFile, AnStlIsTurnedFromRasAndRefusedIfCutShort)
{
  const std::string text = AsciiStl("SPACE=RAS");
  WriteBytes("part.stl", text);
  ExpectCorner(Inspect(io::ReadMesh("part.stl")), { -2, -4, 3 });
  try
  {
    WriteBytes("part.stl", text.substr(0, text.rfind("facet normal")));
    io::ReadMesh("part.stl");
    ADD_FAILURE() << "an STL without its last facet was accepted";
  }
  catch (const Error & error)
  {
    EXPECT_EQ(error.ToMessage().GetCode(), "truncated-file");
    EXPECT_EQ(error.ToMessage().GetText().find("part.stl: "), 0U);
  }
}

TEST_F(MeshFile, OtherToolsHabitsAreRead)
{
  const std::string grid =
    Replaced(Replaced(TextFile(".vtk", ""), "POLYDATA", "UNSTRUCTURED_GRID"), "POLYGONS", "CELLS");
  ExpectCorner(Read(".vtk", grid + "CELL_TYPES 4\n5 5 5 5\n"));
  ExpectCorner(Read(".vtk", Replaced(TextFile(".vtk", ""), "4 16\n", "4 16 ")));
  ExpectCorner(Read(".ply", Replaced(TextFile(".ply", ""), "vertex_indices", "vertex_index")));
  const std::string unit = "# vertex coordinates are measured in units, where 1 unit = 10.0 mm\n";
  EXPECT_NEAR(Read(".obj", unit + TextFile(".obj", "")).volume, 1000, 1e-6);
  EXPECT_NEAR(Read(".obj", "v 4 0 0\nv 4 1 0\nv 1 1 0\nv 1 4 0\nv 0 4 0\nv 0 0 0\nf 1 2 3 4 5 6").area, 7, 1e-9);
}

TEST_F(MeshFile, CutAnywhereItIsRefusedOrStillWhole)
{
  const Mesh box = MakeBox({ 1, 2, 3 }, { 2, 3, 4 });
  for (const std::string & format : Formats)
  {
    // Another program's OBJ file has no count, so whole lines can go unnoticed.
    for (const std::string & bytes : { Encode(format, box), format == ".obj" ? "" : TextFile(format, "LPS") })
    {
      for (std::size_t size = 0; size < bytes.size(); ++size)
      {
        SCOPED_TRACE(format + " cut at " + std::to_string(size));
        try
        {
          ExpectCorner(Read(format, bytes.substr(0, size)));
        }
        catch (const io::FileError & error)
        {
          EXPECT_EQ(std::string(error.what()).find('\n'), std::string::npos);
        }
      }
    }
  }
}

TEST_F(MeshFile, DamageIsNamedInOneLine)
{
  const auto expectRefusal = [&](const std::string & format, const std::string & bytes, const std::string & word) {
    WriteBytes("bad" + format, bytes);
    Fails(1, { "info", "bad" + format }, { "bad" + format, word });
  };
  const Mesh sphere = MakeSphere({ 0, 0, 0 }, 1, 16);
  for (const std::string & format : Formats)
  {
    const std::string bytes = Encode(format, sphere);
    expectRefusal(format, bytes.substr(0, bytes.size() * 3 / 4), "truncated");
    expectRefusal(format, Replaced(TextFile(format, ""), "1 4 3", "1 nan 3"), "");
    Mesh bad = sphere;
    bad.vertices[100][1] = std::nan("");
    expectRefusal(format, Encode(format, bad), "vertex");
  }
  const std::string obj = Replaced(Encode(".obj", sphere), "# dexel", "# other");
  expectRefusal(".obj", obj.substr(0, obj.size() - 2), "truncated");
  expectRefusal(".obj", TextFile(".obj", "") + "f 1//1 2//1 9//1\n", "vertex");
  expectRefusal(".obj", "v 0 0 0\nv 1 0 0\nl 1 2\n", "no triangles");
  expectRefusal(".ply", Replaced(TextFile(".ply", ""), "3 1 2 3", "3 1 2 9"), "9");
  expectRefusal(".ply", Replaced(TextFile(".ply", ""), "vertex 4", "vertex 2000000000"), "truncated");
  expectRefusal(".vtk", Replaced(TextFile(".vtk", ""), "POINTS 4", "POINTS 2000000000"), "truncated");
  expectRefusal(".vtk", Replaced(TextFile(".vtk", ""), "3 1 2 3", "99999 1 2 3"), "damaged");
  expectRefusal(".vtk", Replaced(TextFile(".vtk", ""), "POLYDATA", "RECTILINEAR_GRID"), "not a surface");
  const std::string noted = Replaced(Encode(".vtk", sphere), "POINTS ", "FIELD f 1\nnote 1 1 string\n\xC3one\nPOINTS ");
  EXPECT_GT(Read(".vtk", noted).volume, 3);
  expectRefusal(".vtk", Replaced(noted, "\xC3one", "long"), "a string is longer");
  const std::string oldGrid =
    Replaced(TextFile(".vtk", ""), "POLYDATA", "UNSTRUCTURED_GRID") + "CELL_TYPES 4\n5 5 5 5\n";
  expectRefusal(".vtk", Replaced(oldGrid, "POLYGONS 4", "CELLS 400"), "count of cells");

  const std::string grid = "# vtk DataFile Version 5.1\na\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n" +
                           Points +
                           "CELLS 5 12\nOFFSETS vtktypeint64\n0 3 6 9 12\n"
                           "CONNECTIVITY vtktypeint64\n0 2 1 0 1 3 0 3 2 1 2 3\nCELL_TYPES 4\n5 5 5 5\n"
                           "CELL_DATA 4\nFIELD FieldData 1\ncells 1 4 int\n7 7 7 7\n"
                           "METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 7 7\n\n";
  ExpectCorner(Read(".vtk", grid));
  expectRefusal(".vtk", Replaced(grid, "5.1", "x.1"), "damaged");
  expectRefusal(".vtk", Replaced(grid, "CELLS 5 12", "CELLS 5 2000000000"), "more cells");
  expectRefusal(".vtk", Replaced(grid, "6 9 12", "6 99999999 12"), "offsets");
  expectRefusal(".vtk", Replaced(grid, "4\n5 5 5 5", "1\n5"), "fewer cell types");
  expectRefusal(".vtk", Replaced(grid, "4 int\n7 7 7 7", "1 int\n7"), "a value for each cell");
  expectRefusal(".vtk", Replaced(grid, "cells 1 4 int", "note 1 2000000000 string"), "more values");
  expectRefusal(".vtk", Replaced(grid, "DATA 2 7 7", "DATA 2 7 x"), "Malformed");
}
} // namespace
