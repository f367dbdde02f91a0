#ifndef dexelRules_h
#define dexelRules_h

#include "dexelExport.h"
#include "dexelMorphology.h"
#include "dexelPieces.h"

#include <atomic>
#include <map>
#include <set>
#include <string_view>

/** \file
 * The rules that the program, Python and the filters share: whatever decides a result, a note or a refusal. It is
 * installed only for the filters' templates, and may change in any release. */

namespace dexel::detail
{

/** Front ends give the same results and notes. They differ in spelling, and where each was released failing. */
enum class FrontEnd
{
  Program,
  Python,
  Filters,
  /** The plain functions, which may be given any part of an image, and so say nothing of the whole. */
  Library
};

/** Messages name options as the program does. This gives them a front end's own spelling. */
DEXEL_EXPORT std::string
Respell(std::string message, FrontEnd frontEnd);

/** What goes in and what comes out. A boolean may have both kinds of input. */
struct Route
{
  bool imageIn = true;
  bool meshIn = false;
  bool meshOut = false;
};

/** Throws Error if an option, such as "--mask", can have no effect on this route. Where the front end was released
 * ignoring it, there is a note instead. */
DEXEL_EXPORT void
RequireApplies(std::string_view option, const Route & route, FrontEnd frontEnd, const Context & context);

/** Notes the wanted labels that are not present. For the program it is an Error if none is. */
DEXEL_EXPORT void
ReportAbsent(const std::vector<Label> & wanted,
             const std::set<Label> &    present,
             PixelType                  type,
             FrontEnd                   frontEnd,
             const Context &            context);

/** What an entry of an image's metadata becomes in a result on `box`, whose start counts from the image's first voxel.
 * Only those of a Slicer segmentation change: Slicer would crop what has grown to the extents that it had. */
DEXEL_EXPORT std::string
CarryMetadata(const std::string & key, const std::string & value, const Box & box);

/** How pixels become labels. */
struct Reading
{
  FrontEnd frontEnd = FrontEnd::Library;

  /** The lowest and highest grey value of the foreground. */
  std::optional<std::array<double, 2>> threshold{};

  /** Labels will be chosen, so a negative mark such as -1 for "ignore" only stays as it is. */
  bool choosing = false;

  /** The bytes are truth values: all but zero are label 1. */
  bool boolean = false;

  /** The scale step of the file that the pixels came from. A value within half of it of a whole number is that. */
  double step = 0;
};

/** Reads an image, whole or in parts. */
class DEXEL_EXPORT PixelReader
{
public:
  explicit PixelReader(const Reading & reading)
    : m_Reading(reading)
  {}

  /** Throws GreyValuesError for values that are no labels. Several threads may call it at once. */
  Labels
  Read(const ConstPixels & pixels, const Grid & grid, const Context & context);

  /** After the last part. */
  void
  Report(const Context & context) const;

private:
  friend class Job;

  /** Nothing if there are several labels. */
  std::optional<Labels>
  ReadOne(const ConstPixels & pixels, const Grid & grid, const Context & context);
  Labels
  ReadSeveral(const ConstPixels & pixels, const Grid & grid, const Context & context);
  Labels
  ReadThreshold(const ConstPixels & pixels, const Grid & grid, const Context & context);

  /** For an image that has several values and no negative one. */
  void
  Sample(const ConstPixels & pixels, const Grid & grid);

  Reading           m_Reading;
  std::atomic<bool> m_NotANumber{ false };
  std::atomic<bool> m_Grey{ false };
  std::atomic<bool> m_Zero{ false };
};

/** Where the voxels of one grid lie in another on the same lattice, which may be flipped, permuted, cropped or padded.
 */
struct Placement
{
  /** For each axis of the grid, the other's axis along it, and whether that runs backward. */
  std::array<int, 3>  axes{ 0, 1, 2 };
  std::array<bool, 3> flipped{};

  /** The grid's voxels, in the other's indices. */
  Box box;
};

/** Throws Error, saying how the lattices differ, if there is none. */
DEXEL_EXPORT Placement
FindPlacement(const Grid & grid, const Grid & other);

/** Whether the two have the same voxels in the same order. Throws as FindPlacement does. */
DEXEL_EXPORT bool
AreAligned(const Grid & grid, const Grid & other);

/** Boxes that hold the voxels of `boxes` outside `part`. */
DEXEL_EXPORT std::vector<Box>
Subtract(const std::vector<Box> & boxes, const Box & part);

/** A boolean of chosen labels. An empty list chooses all. */
struct DEXEL_EXPORT Combination
{
  /** `labels` means those of B that a union adds, or those of A that the other two cut. */
  static Combination
  Of(Boolean operation, const std::vector<Label> & labels, bool binary);

  Boolean            operation = Boolean::Union;
  std::vector<Label> labelsOfA{};
  std::vector<Label> labelsOfB{};

  /** Merges the chosen labels of A into label 1. */
  bool binary = false;

  /** The value that a union gives to B's labels; 0 keeps theirs. */
  Label into = 0;
};

/** One command on one image, which may come in chunks, layers or channels. Each note is given once. */
class DEXEL_EXPORT Job
{
public:
  /** `whole` is the grid of the whole output, if a call makes only a part of it. */
  explicit Job(FrontEnd frontEnd, const std::optional<Grid> & whole = {})
    : m_FrontEnd(frontEnd)
    , m_Whole(whole)
  {}

  Labels
  Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context);

  /** Reads and applies as one step, which can be faster. */
  Labels
  ApplyToPixels(const ConstPixels & pixels,
                const Grid &        grid,
                Reading             reading,
                const Morphology &  morphology,
                const Box &         output,
                const Context &     context);

  /** The same, and then ToPixels. Where it can, it writes the result without making dexels of it. */
  void
  ApplyInto(const ConstPixels & pixels,
            const Grid &        grid,
            const Reading &     reading,
            const Morphology &  morphology,
            const Box &         output,
            const Pixels &      result,
            Buffer              buffer,
            const Context &     context);

  Labels
  Combine(const Labels & a, const Labels & b, const Combination & combination, const Context & context);

  /** Only the chosen labels, as for a conversion or a surface. */
  Labels
  Choose(const Labels & input, const std::vector<Label> & labels, bool binary, const Context & context);

  /** `order` lists the grid's axes from the fastest to the slowest of the caller's index order. */
  Labels
  RemoveIslands(const Labels &             input,
                const Islands &            islands,
                const Context &            context,
                const std::array<int, 3> & order = { 0, 1, 2 });

  Labels
  FillHoles(const Labels & input, const Holes & holes, const Context & context);

  /** Counts labels as present, such as the segments that a file names. */
  void
  Assume(const std::vector<Label> & labels);

  /** For a part whose place in the whole is unknown, so that growth past its edge says nothing. */
  void
  IgnoreEdges()
  {
    m_Edges = false;
  }

  /** After the last part: what can be said only of the whole. Throws as ReportAbsent does. */
  void
  Finish(const Context & context);

private:
  struct Parts;

  /** A label's new voxels, on the background and on the labels that were not chosen. */
  struct Gain
  {
    std::int64_t free = 0;
    std::int64_t blocked = 0;
  };

  [[nodiscard]] bool
  Watches() const
  {
    return m_FrontEnd != FrontEnd::Library;
  }

  /** The same context, but for notes that have been given before. */
  Context
  Once(const Context & context);

  Parts
  Split(const Labels & input, const std::vector<Label> & labels, bool binary, const Context & context);
  Parts
  Begin(const Labels & input, const Morphology & morphology, const Box & output, const Context & context);

  /** The labels of the pixels and false, or the result and true where that came straight from them. */
  std::pair<Labels, bool>
  ReadOrApply(const ConstPixels & pixels,
              const Grid &        grid,
              Reading             reading,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context);

  void
  Want(const std::vector<Label> & labels, const LabelData & data);
  Labels
  TakeOperand(const Labels & operand, const Grid & grid, const char * name, const Context & context);
  Labels
  Deliver(const Labels & result, const Context & context);

  FrontEnd              m_FrontEnd;
  std::optional<Grid>   m_Whole;
  bool                  m_Edges = true;
  std::set<std::string> m_Said;
  std::vector<Label>    m_Wanted;
  std::set<Label>       m_Present;
  PixelType             m_Type = PixelType::UInt8;
  std::map<Label, Gain> m_Gains;
  std::optional<bool>   m_Empty;
};

} // namespace dexel::detail

#endif
