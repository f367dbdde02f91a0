#ifndef dexelMeshInput_h
#define dexelMeshInput_h

#include "Support/dexelTask.h"
#include "dexelMeshFile.h"
#include "dexelOptions.h"
#include "dexelSurfaces.h"

namespace dexel::cli
{

/** A mesh file, or an image that can stand for one. */
class Input
{
public:
  Input(const std::string & path, const io::Selection & selection, bool ras, const detail::Task & task)
  {
    if (io::IsMeshFile(path))
    {
      m_Mesh = io::ReadMesh(path, task.ToContext(), ras ? io::MeshSpace::RAS : io::MeshSpace::LPS);
      m_Mesh->labels.resize(selection.binary ? 0 : m_Mesh->labels.size());
      return;
    }
    labels = io::ReadLabels(path, selection, task.ToContext());
    if (labels->Summarize().empty())
    {
      throw io::FileError(path, "no voxel is foreground, so there is no surface; check --label and --threshold");
    }
  }

  /** An image's surface is made when it is first needed. */
  const Mesh &
  GetMesh(const detail::Task & task)
  {
    if (!m_Mesh)
    {
      m_Mesh = ToMesh(*labels, task.ToContext());
    }
    return *m_Mesh;
  }

  std::optional<Labels> labels;

private:
  std::optional<Mesh> m_Mesh;
};

} // namespace dexel::cli

#endif
