// How the program, Python and the ITK filters differ. They give the same results and the same message codes, but each
// spells options in its own way, and each keeps failing just where its releases did.
//
// Like all of the pipeline's headers, this one is installed only for the filters' templates, and may change in any
// release.
#ifndef dexelFrontEnd_h
#define dexelFrontEnd_h

#include "dexelLabels.h"

#include <set>

namespace dexel::detail
{

enum class FrontEnd
{
  Program,
  Python,
  Filters
};

/** The cases in which a front end fails. Where it does not fail, it gives a note. */
struct FailurePolicy
{
  /** An image holds negative values, and none of its labels is chosen. */
  bool refusesNegativeIntegers = false;
  bool refusesNegativeFloats = false;

  /** None of the chosen labels is present. */
  bool refusesAllAbsent = false;

  /** The border is set for a mesh as input, or padding for a mesh as output. */
  bool refusesIdleBorderAndPad = false;

  /** A conversion leaves nothing: a mesh has no triangle, or holds no voxel's centre. */
  bool refusesEmptyConversion = false;
};

/** Returns where a front end fails. */
DEXEL_EXPORT FailurePolicy
PolicyOf(FrontEnd frontEnd);

/** Returns the text of a message, with each option called as the front end's users call it. */
DEXEL_EXPORT std::string
SpellFor(FrontEnd frontEnd, const Message & message);

/** Returns a label as its pixel type shows it. */
DEXEL_EXPORT std::string
ShowLabel(Label label, PixelType type);

/** Gives a note that lists the wanted labels that are not present. Throws Error instead if none is present and the
 * front end refuses that. */
DEXEL_EXPORT void
ReportAbsent(const std::vector<Label> & wanted,
             const std::set<Label> &    present,
             PixelType                  type,
             FrontEnd                   frontEnd,
             const Context &            context);

/** Gives the note for margins toward the patient's sides, on an image whose file does not say where those are. */
DEXEL_EXPORT void
NoteNoOrientation(const Context & context);

} // namespace dexel::detail

#endif
