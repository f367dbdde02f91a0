// What the parser of any mesh format gives, and the steps that make a mesh of that.
#ifndef dexelParsedMesh_h
#define dexelParsedMesh_h

#include "dexelMesh.h"

#include <string_view>

namespace dexel::io
{

/** The sides of the patient toward which x, y and z grow: left, posterior and superior, or right, anterior and
 * superior. */
enum class MeshSpace
{
  LPS,
  RAS
};

/** The content of a mesh file, in the file's own space. Its indices and coordinates have not been checked. */
struct ParsedMesh
{
  Mesh mesh;

  /** The faces of more than three corners, which are yet to be split into triangles. */
  std::vector<std::vector<std::uint32_t>> polygons;

  /** The text in which 3D Slicer looks for a mark such as SPACE=RAS. */
  std::string comments;

  /** Says what is missing if the file may have been cut short, as in "it has no endsolid". Such a file counts as whole
   * only if its surface is closed. */
  std::string doubt;

  /** The notes to give if the file is accepted. They do not name it. */
  std::vector<Message> notes;

  /** Adds a face as a triangle or as a polygon. One of fewer than three corners is dropped. */
  void
  AddFace(const std::vector<std::uint32_t> & corners);
};

/** Returns the parsed triangles in LPS millimetres, and gives the notes with the file's `name` before them. `unmarked`
 * is the space of a file that has no mark. Throws Error if the mesh is invalid or empty, if it still has polygons, or
 * if it seems to be cut short. */
Mesh
FinishMesh(ParsedMesh parsed, const std::string & name, MeshSpace unmarked, const Context & context);

/** Turns each carriage return that ends a line by itself into a line feed. Returns the text without its byte-order
 * mark.
 */
std::string_view
TidyText(std::string & text);

/** Returns the ParsedMesh::doubt for a text whose last line has no end, and otherwise an empty text. A file that is cut
 * inside its last number would still parse. */
std::string
DoubtLastLine(std::string_view text);

/** Takes three numbers off the text, rounded to the floats that mesh files hold. Throws Error unless they are finite.
 * `number` is the index of the vertex, for the message. */
Vector
TakeVertex(std::string_view & text, std::size_t number);

} // namespace dexel::io

#endif
