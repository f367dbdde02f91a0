// The words and numbers of a guide's sheet. The preview and the HTML page both show them.
#ifndef dexelSheetText_h
#define dexelSheetText_h

#include "Build/dexelTool.h"
#include "dexelGuide.h"

namespace dexel::detail
{

constexpr const char * Disclaimer =
  "Not a certified medical device. Whoever uses this guide on a patient must verify it.";

/** One named value. */
struct Figure
{
  std::string name;
  std::string value;
};

enum class RemarkKind
{
  Finding,
  Note,
  Accepted
};

/** A finding, a note or an accepted finding. It points into a report. */
struct SheetRemark
{
  RemarkKind           kind;
  const GuideFinding * finding;

  /** Returns its code and message, and for an accepted one the reason. */
  [[nodiscard]] std::string
  GetText() const;
};

/** Returns the findings, then the notes, then the accepted findings. The sheet numbers them in this order, from 1. */
std::vector<SheetRemark>
ListRemarks(const GuideReport & report);

/** Returns "No findings" or how many there are, and then how many are accepted and how many notes there are. */
std::string
Verdict(const GuideReport & report);

/** Returns what was measured of the whole guide. */
std::vector<Figure>
ListFigures(const GuideReport & report);

/** Returns the sizes of a tool, and how well it is guided. */
std::vector<Figure>
ListFigures(const Tool & planned, const ToolReport & tool);

/** Returns what a tool passes through, and how near it comes to what is protected. */
std::vector<Figure>
ListSurroundings(const ToolReport & tool);

/** Returns the rows of the table that is taken into theatre: a row of headings, and then one for each tool. */
std::vector<std::vector<std::string>>
ListDrillingTable(const GuideReport & report);

/** Returns the digests that the report has. */
std::vector<Figure>
ListChecksums(const GuideReport & report);

/** Returns a number with this many decimals. What rounds to zero has no sign. */
std::string
Fixed(double value, int decimals = 2);

} // namespace dexel::detail

#endif
