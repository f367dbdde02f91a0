#ifndef dexelFindingList_h
#define dexelFindingList_h

#include "Build/dexelTool.h"
#include "Plan/dexelJson.h"
#include "Support/dexelText.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** For messages. */
inline double
Rounded(double value)
{
  return std::round(100 * value) / 100 + 0.0;
}

/** Adds to a report's findings, or to its notes. It is given places in the site's frame. */
class FindingList
{
public:
  FindingList(std::vector<GuideFinding> & list, const Frame & frame)
    : m_List(list)
    , m_Frame(frame)
  {}

  void
  Add(const char *                  code,
      const std::string &           message,
      const std::optional<Vector> & at = {},
      const std::string &           tool = {})
  {
    m_List.push_back({ code, message, tool, at ? std::optional(m_Frame.OutOf(*at)) : std::nullopt });
  }

  template <typename... TParts>
  void
  Add(const char * code, const Tool & tool, const Vector & at, const TParts &... parts)
  {
    Add(code, Text(Quote(tool.name), ' ', parts...), at, tool.name);
  }

  [[nodiscard]] std::string
  Place(const Vector & at) const
  {
    const Vector place = m_Frame.OutOf(at);
    return Text("LPS ", Vector{ Rounded(place[0]), Rounded(place[1]), Rounded(place[2]) });
  }

private:
  std::vector<GuideFinding> & m_List;
  const Frame &               m_Frame;
};

/** Whether the tool has a finding with one of these codes. */
inline bool
HasFinding(const GuideReport & report, const Tool & tool, std::initializer_list<std::string_view> codes)
{
  return std::any_of(report.findings.begin(), report.findings.end(), [&](const GuideFinding & finding) {
    return finding.tool == tool.name && std::find(codes.begin(), codes.end(), finding.code) != codes.end();
  });
}

} // namespace dexel::detail

#endif
