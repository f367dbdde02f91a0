// What the preview and the HTML report both show of a guide: its views, and its figures in words.
#ifndef dexelGuideSheet_h
#define dexelGuideSheet_h

#include "Build/dexelTool.h"
#include "Drawing/dexelPicture.h"
#include "dexelGuide.h"

namespace dexel::detail
{

constexpr const char * Disclaimer =
  "Not a certified medical device. Whoever uses this guide on a patient must verify it.";

struct Figure
{
  std::string name;
  std::string value;
};

struct GuideView
{
  std::string         title;
  Picture             picture{ 0, 0, {} };
  std::vector<Figure> figures{};
};

/** Three of the whole guide, then two sections through each tool. Findings are marked with their numbers, from 1. */
std::vector<GuideView>
DrawViews(const Guide & guide, const Mesh & anatomy, const Context & context);

std::vector<Figure>
ListFigures(const GuideReport & report);
std::vector<Figure>
ListFigures(const Tool & planned, const ToolReport & tool);

/** "No findings", or how many there are; and how many notes. */
std::string
Verdict(const GuideReport & report);

std::string
Fixed(double value, int decimals = 2);

} // namespace dexel::detail

#endif
