#include "Cast/dexelLattice.h"
#include "Cast/dexelMeshSpace.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"
#include "dexelCommands.h"
#include "dexelGuideCommand.h"
#include "dexelMeshInput.h"
#include "dexelMeshPieces.h"
#include "dexelMeshPreview.h"
#include "dexelMeshText.h"
#include "dexelOperand.h"
#include "dexelSurfaces.h"

namespace dexel::cli
{
namespace
{
using detail::Task;
using detail::Text;

class MeshCommand
{
public:
  MeshCommand(const Options & options, const Outputs & outputs, const Context & context)
    : m_Options(options)
    , m_Outputs(outputs)
    , m_Task(context)
    , m_Surfacing(m_Task.Part(0.1, 0.2))
    , m_Work(m_Task.Part(0.2, 0.8).ToContext())
    , m_Aside(m_Task.Part(0, 0).ToContext())
    , m_Spacing(options.spacing)
  {}

  std::string
  Run()
  {
    // The small input comes first, so that a slip in it is reported at once.
    if (!m_Options.like.empty() && !io::IsMeshPath(m_Options.output))
    {
      m_Grid = io::ReadGrid(m_Options.like, m_Aside, m_Options.selection.series);
    }
    if (m_Options.command == Command::Guide)
    {
      GuideOutcome guide = RunGuide(m_Options, m_Outputs, m_Task.Part(0, 0.8));
      m_Text = std::move(guide.text);
      m_Grid = m_Grid ? m_Grid : guide.grid;
      io::IsMeshPath(m_Options.output) ? WriteSurface(guide.mesh) : WriteImage(guide.mesh);
      return m_Text;
    }
    ReadInputs();

    Mesh result = Compute();
    if (!m_Options.drains.empty())
    {
      std::vector<DrainHole> holes;
      for (const auto & [x, y, z, diameter] : m_Options.drains)
      {
        holes.push_back({ { x, y, z }, diameter });
      }
      result = Drain(result, holes, m_Spacing.value(), m_Task.Part(0.8, 0.8).ToContext());
    }
    if (m_Options.decimate)
    {
      result = Decimate(result, *m_Options.decimate, m_Task.Part(0.8, 0.9).ToContext());
    }
    io::IsMeshPath(m_Options.output) ? WriteSurface(result) : WriteImage(result);
    if (m_Outputs.preview != nullptr)
    {
      m_Outputs.preview->Write(Draw(result));
    }
    return m_Text;
  }

private:
  void
  ReadInputs()
  {
    // Only some commands keep labels apart. For the rest, a seam between two would be a false surface.
    io::Selection selection = m_Options.selection;
    const Command command = m_Options.command;
    selection.binary |= command != Command::Morphology && command != Command::Convert && command != Command::Islands &&
                        command != Command::Fill;
    for (const std::string & path : { m_Options.input, m_Options.second })
    {
      if (!path.empty())
      {
        selection.threshold =
          !m_Inputs.empty() && m_Options.thresholdOfB ? m_Options.thresholdOfB : selection.threshold;
        selection.segments =
          !m_Inputs.empty() && !m_Options.segmentsOfB.empty() ? m_Options.segmentsOfB : selection.segments;
        m_Inputs.emplace_back(path, selection, m_Options.ras, m_Task.Part(0, 0.1));
        if (!m_Grid && m_Inputs.back().labels)
        {
          m_Grid = m_Inputs.back().labels->GetGrid();
        }
      }
    }
  }

  const Mesh &
  GetMesh(std::size_t input = 0)
  {
    return m_Inputs[input].GetMesh(m_Surfacing);
  }

  /** --spacing, or else the default for these arguments, which is printed. */
  template <typename... TArguments>
  double
  GetSpacing(const TArguments &... arguments)
  {
    if (!m_Spacing)
    {
      m_Spacing = DefaultSpacing(arguments...);
      m_Text += Text("spacing: ", *m_Spacing, " mm, by default; --spacing sets another\n");
    }
    return *m_Spacing;
  }

  Mesh
  Compute()
  {
    Morphology                    morphology = m_Options.morphology;
    const std::optional<Labels> & labels = m_Inputs[0].labels;
    if (!m_Options.mask.empty())
    {
      morphology.mask = Operand(m_Options, labels->GetGrid(), m_Aside).Get(labels->GetGrid().box, m_Aside);
    }
    switch (m_Options.command)
    {
      case Command::Morphology:
        return labels ? ApplyToSurface(*labels, morphology, GetSpacing(*labels, morphology), m_Work)
                      : Apply(GetMesh(), morphology, GetSpacing(GetMesh(), morphology), m_Work);
      case Command::Islands:
        return labels ? ToMesh(RemoveIslands(*labels, m_Options.islands, m_Aside), m_Work)
                      : RemoveIslands(GetMesh(), m_Options.islands, m_Work);
      case Command::Fill:
        return labels ? ToMesh(FillHoles(*labels, m_Options.holes, m_Aside), m_Work)
                      : FillHoles(GetMesh(), m_Options.holes, m_Work);
      case Command::Boolean:
        NoteIfApart();
        return Combine(
          GetMesh(0), GetMesh(1), m_Options.boolean, GetSpacing(GetMesh(0), GetMesh(1), m_Options.boolean), m_Work);
      case Command::Thicken:
        return Thicken(GetMesh(), *m_Options.radius, GetSpacing(GetMesh(), morphology), m_Work);
      case Command::Blockout:
        return BlockOut(GetMesh(), m_Options.direction, GetSpacing(GetMesh()), m_Work);
      default:
        if (m_Options.spacing && (m_Grid || io::IsMeshPath(m_Options.output)))
        {
          m_Task.Note("option-not-applicable",
                      "--spacing has no effect on this conversion, which makes no grid of its own");
        }
        // An STL file repeats each vertex for every triangle, which the other formats need not.
        return io::HasExtension(m_Options.input, ".stl") ? detail::Weld(GetMesh()) : GetMesh();
    }
  }

  /** For a boolean of an image and a mesh. */
  void
  NoteIfApart()
  {
    std::string suspicion;
    for (std::size_t mesh = 0; mesh < 2; ++mesh)
    {
      if (const auto & image = m_Inputs[1 - mesh].labels; image && !m_Inputs[mesh].labels)
      {
        suspicion = detail::SuspectRas(GetMesh(mesh), image->GetGrid());
      }
    }
    if (!suspicion.empty())
    {
      m_Task.Note("suspect-ras", suspicion);
    }
  }

  void
  WriteSurface(const Mesh & result)
  {
    io::WriteMesh(result, *m_Outputs.result, m_Task.ToContext());
    m_Text += Text(m_Options.output, ": ", result.triangles.size(), " triangles\n");
  }

  void
  WriteImage(const Mesh & result)
  {
    const Context filling = m_Task.Part(0.8, 0.9).ToContext();
    const Labels  labels =
      m_Grid ? ToLabels(result, Cover(*m_Grid, result), filling) : ToLabels(result, GetSpacing(result), filling);
    std::int64_t voxels = 0;
    for (const LabelSummary & summary : labels.Summarize())
    {
      voxels += summary.voxels;
    }
    if (voxels == 0)
    {
      const std::string suspicion = detail::SuspectRas(result, labels.GetGrid());
      throw Error(
        "the result is empty, as " +
        (suspicion.empty() ? "it holds no voxel's centre; check --like, or give a finer --spacing" : suspicion));
    }
    WriteFilled(labels, m_Options, m_Outputs, m_Task.Part(0.9, 1).ToContext());
    m_Text += Text(m_Options.output, ": ", voxels, " foreground voxels\n");
  }

  /** The grid, grown for --pad to hold the mesh. Without that option, a note says if some is cut off. */
  [[nodiscard]] Grid
  Cover(Grid grid, const Mesh & mesh) const
  {
    const detail::Bounds bounds = detail::BoundsOnLattice(mesh, grid);
    Box                  needed;
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto whole = [](double at) { return std::llround(std::clamp(at, -1e12, 1e12)); };
      needed.start[axis] = grid.box.start[axis] + whole(std::ceil(bounds.lower[axis]));
      needed.size[axis] = whole(std::floor(bounds.upper[axis])) - whole(std::ceil(bounds.lower[axis])) + 1;
    }
    const Box grown = Enclose(grid.box, needed);
    if (m_Options.pad)
    {
      grid.box = grown;
    }
    else if (grown != grid.box && CountVoxels(Overlap(grid.box, needed)) > 0)
    {
      m_Task.Note("cut-off", "the result reaches past the image's grid, and was cut off there");
    }
    return grid;
  }

  std::string
  Draw(const Mesh & result)
  {
    const Context             drawing = m_Task.Part(1, 1).ToContext();
    std::vector<const Mesh *> inputs;
    for (std::size_t i = 0; i < m_Inputs.size() && m_Options.command != Command::Convert; ++i)
    {
      inputs.push_back(&GetMesh(i));
    }
    return io::DrawSurface(result, inputs, drawing);
  }

  const Options &       m_Options;
  const Outputs &       m_Outputs;
  const Task            m_Task;
  const Task            m_Surfacing;
  const Context         m_Work;
  const Context         m_Aside;
  std::optional<double> m_Spacing;
  std::vector<Input>    m_Inputs;

  /** That of an image as output: from --like, or else from an image as input. */
  std::optional<Grid> m_Grid;

  std::string m_Text;
};
} // namespace

std::string
RunMeshCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  if (options.command == Command::Info)
  {
    const Task   task(context);
    Input        input(options.input, {}, options.ras, task);
    const Mesh & mesh = input.GetMesh(task);
    return options.json ? DescribeAsJson(mesh) : Describe(mesh);
  }
  return MeshCommand(options, outputs, context).Run();
}

} // namespace dexel::cli
