// Every operation, declared once. The program makes a command of each, and Run calls its functions.
#ifndef dexelOperationTable_h
#define dexelOperationTable_h

#include "dexelSolid.h"

#include <string_view>

namespace dexel
{
struct Mesh;
}

namespace dexel::detail
{

struct VoxelCall;
class SurfaceCall;
struct LabelData;
struct SolidCall;
struct LabelFigures;
struct Step;
class Task;

/** An operation has a function for each form of input that it can work on. Run converts other inputs first. */
struct OperationSpec
{
  /** The program's command, and its line of help. */
  const char * name;
  const char * help;

  /** The ids of its own options, beside those that choose labels and describe the output. */
  std::vector<std::string_view> options;

  /** Of each of these lists of options, at least one must be given. */
  std::vector<std::vector<std::string_view>> required;

  /** Works on a label image. It is null for an operation that needs a surface. */
  LabelData (*onVoxels)(VoxelCall &);

  /** Works on meshes, and on the surfaces of images. It is null for an operation that needs voxels. */
  std::shared_ptr<const Mesh> (*onSurface)(SurfaceCall &);

  /** Works on a solid, and leaves it one. It may be null. */
  Solid (*onSolid)(const SolidCall &) = nullptr;

  /** Which of the five offsets or the three booleans it is, if it is one. */
  std::optional<Operation> offset{};
  std::optional<Boolean>   boolean{};

  /** Writes one float for each voxel of a label image. An operation that has this function has none of those above. */
  std::vector<LabelFigures> (*toMap)(VoxelCall &, float * map) = nullptr;

  /** Does the same for each vertex of a mesh. It may be null. */
  std::vector<LabelFigures> (*toVertexMap)(const Mesh &, const Task &, std::vector<float> & map) = nullptr;

  /** Compares two label images on one grid, and makes no image. An operation that has this function has no other. */
  std::vector<LabelFigures> (*compare)(const Labels & a, const Labels & b, const Step &, const Task &) = nullptr;

  /** The result has new labels, and a pixel type that suits them. So no segment of the input lives on in it. */
  bool renumbers = false;
};

/** Returns all operations, in the order of the help. */
DEXEL_EXPORT const std::vector<OperationSpec> &
                   ListOperations();

/** Returns the operation of this name. Throws Error if there is none. */
DEXEL_EXPORT const OperationSpec &
GetOperation(std::string_view name);

} // namespace dexel::detail

#endif
