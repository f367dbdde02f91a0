#include "Images/dexelPayload.h"
#include "Meshes/dexelMeshChecks.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelMeshFile.h"
#include "dexelPolyData.h"
#include "dexelWords.h"

#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkLogger.h>
#include <vtkOBJReader.h>
#include <vtkOutputWindow.h>
#include <vtkPLYReader.h>
#include <vtkPolyData.h>
#include <vtkPolyDataReader.h>
#include <vtkSTLReader.h>
#include <vtkUnstructuredGrid.h>
#include <vtkUnstructuredGridReader.h>
#include <vtkXMLPolyDataReader.h>

#include <cmath>
#include <filesystem>
#include <fstream>

namespace dexel::io
{
namespace
{
using namespace detail;
using PolyData = vtkSmartPointer<vtkPolyData>;

/** VTK's readers report damage to a global window, and then go on, at times into a crash. While this is that window,
 * the first report ends the reading. */
class StopAtDamage
{
public:
  StopAtDamage()
    : m_Before(vtkOutputWindow::GetInstance())
  {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(vtkSmartPointer<Window>::New());
  }
  ~StopAtDamage()
  {
    vtkOutputWindow::SetInstance(m_Before);
  }
  StopAtDamage(const StopAtDamage &) = delete;
  StopAtDamage &
  operator=(const StopAtDamage &) = delete;

private:
  struct Window : vtkOutputWindow
  {
    static Window *
    New()
    {
      auto * window = new Window;
      window->InitializeObjectBase();
      return window;
    }

    void
    DisplayText(const char *) override
    {}

    void
    DisplayGenericWarningText(const char * text) override
    {
      DisplayErrorText(text);
    }

    /** The text is a line with VTK's source file, then "vtkClass (address): cause". */
    void
    DisplayErrorText(const char * text) override
    {
      std::string cause = Split(std::string(text) + '\n', '\n')[1];
      if (const auto end = cause.find("): "); end != std::string::npos)
      {
        cause.erase(0, end + 3);
      }
      std::replace_if(
        cause.begin(), cause.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
      RefuseDamaged(cause.substr(0, 160));
    }
  };

  vtkSmartPointer<vtkOutputWindow> m_Before;
};

/** VTK's own guess between text and binary fails on a name with accents, so the choice is made for it. */
struct StlReader : vtkSTLReader
{
  static StlReader *
  New()
  {
    auto * reader = new StlReader;
    reader->InitializeObjectBase();
    return reader;
  }

  PolyData
  Read(const std::string & path, std::string & bytes, bool isText)
  {
    SetFileName(path.c_str());
    const File           stream = OpenBytes(bytes);
    vtkNew<vtkPoints>    points;
    vtkNew<vtkCellArray> polygons;
    if (!(isText ? ReadASCIISTL(stream.get(), points, polygons) : ReadBinarySTL(stream.get(), points, polygons)))
    {
      RefuseDamaged("its facets cannot be read");
    }
    auto data = PolyData::New();
    data->SetPoints(points);
    data->SetPolys(polygons);
    return data;
  }
};

template <typename TReader>
auto
ReadWith(const std::string & path)
{
  vtkNew<TReader> reader;
  reader->SetFileName(path.c_str());
  if constexpr (std::is_base_of_v<vtkDataReader, TReader>)
  {
    reader->ReadAllScalarsOn();
    reader->ReadAllFieldsOn();
  }
  reader->Update();
  return vtkSmartPointer(reader->GetOutput());
}

/** Some tools save every surface as an unstructured grid. */
PolyData
ToSurface(vtkUnstructuredGrid & grid)
{
  auto data = PolyData::New();
  data->SetPoints(grid.GetPoints());
  data->AllocateEstimate(grid.GetNumberOfCells(), 3);
  data->GetCellData()->CopyAllocate(grid.GetCellData());
  for (vtkIdType cell = 0; cell < grid.GetNumberOfCells(); ++cell)
  {
    const int type = grid.GetCellType(cell);
    if (type == VTK_TRIANGLE || type == VTK_QUAD || type == VTK_POLYGON)
    {
      vtkIdType         count = 0;
      const vtkIdType * points = nullptr;
      grid.GetCellPoints(cell, count, points);
      data->GetCellData()->CopyData(
        grid.GetCellData(), cell, data->InsertNextCell(type, static_cast<int>(count), points));
    }
    else if (type > VTK_POLY_LINE)
    {
      throw Error("this VTK grid has cells that are no polygons; extract its surface, and save that");
    }
  }
  return data;
}

std::string
ReadBytes(const std::string & path)
{
  RequireReadable(path);
  std::string   bytes(std::filesystem::file_size(path), '\0');
  std::ifstream stream(path, std::ios::binary);
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size())))
  {
    throw Error("cannot read it to its end; check the disk");
  }
  return bytes;
}

PolyData
Parse(const std::string & path, std::string & bytes, MeshHeader & header)
{
  const StopAtDamage stop;
  const bool         marked = WithoutByteOrderMark(bytes).size() < bytes.size();
  if (HasExtension(path, ".stl"))
  {
    bytes.erase(0, marked && ToLower(bytes.substr(3, 5)) == "solid" && bytes.find('\0') == std::string::npos ? 3 : 0);
    header = CheckStl(bytes);
    return vtkSmartPointer<StlReader>::New()->Read(path, bytes, header.isText);
  }
  RefuseUtf16(bytes);
  if (HasExtension(path, ".ply"))
  {
    header = CheckPly(bytes);
    // The reader crashes on a last line that has no end.
    vtkNew<vtkPLYReader> reader;
    reader->ReadFromInputStringOn();
    reader->SetInputString(bytes + '\n');
    reader->Update();
    return reader->GetOutput();
  }
  if (HasExtension(path, ".obj"))
  {
    // The reader would skip the first line, and so number every later vertex wrongly.
    if (marked && bytes[3] == 'v')
    {
      throw Error("a byte-order mark hides its first vertex; save it without one");
    }
    header = CheckObj(WithoutByteOrderMark(bytes));
    return ReadWith<vtkOBJReader>(path);
  }
  if (HasExtension(path, ".vtk"))
  {
    header = CheckLegacyVtk(bytes);
    const bool isGrid = ToLower(bytes.substr(0, 400)).find("dataset unstructured_grid") != std::string::npos;
    return isGrid ? ToSurface(*ReadWith<vtkUnstructuredGridReader>(path)) : ReadWith<vtkPolyDataReader>(path);
  }
  if (bytes.rfind("</VTKFile>") == std::string::npos)
  {
    RefuseDamaged("its closing tag is missing");
  }
  PolyData data = ReadWith<vtkXMLPolyDataReader>(path);
  header = { IsMarkedRas(*data) ? "SPACE=RAS" : "", false };
  return data;
}

/** Mimics states the unit of an OBJ file in a comment, which Slicer honours. */
double
FindUnit(const std::string & comments)
{
  constexpr std::string_view key = "where 1 unit =";
  const auto                 at = ToLower(comments).find(key);
  if (at == std::string::npos)
  {
    return 1;
  }
  std::istringstream stream(comments.substr(at + key.size()));
  double             scale = 0;
  std::string        unit;
  if (!(stream >> scale >> unit) || scale <= 0 || ToLower(unit) != "mm")
  {
    throw Error("its header gives a unit that is not in mm; export it in millimetres");
  }
  return scale;
}
} // namespace

Mesh
ReadMesh(const std::string & path, const Context & context)
{
  return Naming(path, [&] {
    std::string bytes = ReadBytes(path);
    MeshHeader  header;
    Mesh        mesh = FromPolyData(*Parse(path, bytes, header));
    if (mesh.triangles.empty())
    {
      throw Error("it holds no triangles; give a whole file with a surface, not points or lines");
    }
    const double unit = FindUnit(header.comments);
    const bool   ras = header.comments.find("SPACE=RAS") != std::string::npos;
    for (Vector & vertex : mesh.vertices)
    {
      vertex = unit * (ras ? RasToLps(vertex) : vertex);
    }
    RequireValid(mesh);
    if (unit != 1)
    {
      Note(context, Text(path, ": scaled by ", unit, " to millimetres, as its header says"));
    }

    // Text cut inside its last number still parses. A short file may have been typed, with no line end.
    const bool endsInNumber = header.isText && !HasExtension(path, ".stl") && bytes.back() > ' ';
    if (endsInNumber && bytes.size() > 1024 && !Inspect(mesh).watertight)
    {
      throw Error("the file seems truncated, as it stops in mid-line and the surface is open; copy it again, or add a "
                  "line end if it is whole");
    }
    return mesh;
  });
}

} // namespace dexel::io
