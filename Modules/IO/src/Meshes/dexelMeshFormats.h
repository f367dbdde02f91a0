#ifndef dexelMeshFormats_h
#define dexelMeshFormats_h

#include "dexelFiles.h"
#include "dexelMesh.h"

// One parser for each mesh format. Each takes a file's bytes, and throws Error for a file that it cannot read.
namespace dexel::io
{

/** In the file's own space. Indices and coordinates have not been checked. */
struct ParsedMesh
{
  Mesh mesh;

  /** The faces of more than three corners. */
  std::vector<std::vector<std::uint32_t>> polygons;

  /** The text in which Slicer looks for a SPACE mark. */
  std::string comments;

  /** What is missing, if the file may be cut short. It counts as whole if its surface is closed. */
  std::string doubt;

  std::vector<std::string> notes;

  void
  AddFace(const std::vector<std::uint32_t> & corners);
};

ParsedMesh
ParseStl(std::string bytes);
ParsedMesh
ParsePly(std::string bytes);
ParsedMesh
ParseOff(std::string bytes);
ParsedMesh
ParseObj(std::string bytes);
ParsedMesh
Parse3mf(std::string bytes);
ParsedMesh
ReadLegacyVtk(const std::string & path, std::string_view bytes);
ParsedMesh
ReadVtp(const std::string & path, std::string_view bytes);

std::string
Encode3mf(const Mesh & mesh, const std::string & description);

/** Drops a byte-order mark, and makes a line feed of each carriage return that has none after it. */
std::string_view
TidyText(std::string & text);

/** Text that is cut inside its last number still parses. A short file may have been typed, with no line end. */
std::string
DoubtLastLine(std::string_view text);

/** Takes three numbers from the text, as the floats that mesh files hold. Throws Error unless they are finite. */
Vector
TakeVertex(std::string_view & text, std::size_t number);

/** Written into each OBJ file, since the format has no other way to show that it was cut short. */
constexpr std::string_view ObjFaceCountMark = "# faces: ";

} // namespace dexel::io

#endif
