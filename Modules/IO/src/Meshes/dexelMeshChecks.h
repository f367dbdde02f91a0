#ifndef dexelMeshChecks_h
#define dexelMeshChecks_h

#include <string>
#include <string_view>

// VTK's readers take some damaged files for sound ones, and crash on others. Each check takes a file's bytes, and
// throws Error for what its reader would miss.
namespace dexel::io
{

/** What a file's bytes say before VTK reads them. */
struct MeshHeader
{
  /** The text in which Slicer looks for a SPACE mark. */
  std::string comments;

  bool isText = true;
};

MeshHeader
CheckStl(std::string_view bytes);
MeshHeader
CheckPly(std::string_view bytes);
MeshHeader
CheckObj(std::string_view bytes);
MeshHeader
CheckLegacyVtk(std::string_view bytes);

/** `cause` is what shows the damage. */
[[noreturn]] void
RefuseDamaged(const std::string & cause);

/** Written into each OBJ file, since the format has no other way to show that it was cut short. */
constexpr std::string_view ObjFaceCountMark = "# faces: ";

} // namespace dexel::io

#endif
