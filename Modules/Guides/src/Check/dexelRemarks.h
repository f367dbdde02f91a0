// Adds findings and notes to a guide's report. A "remark" is either of the two.
#ifndef dexelRemarks_h
#define dexelRemarks_h

#include "Build/dexelTool.h"
#include "Plan/dexelJson.h"
#include "Support/dexelText.h"
#include "dexelGuide.h"

namespace dexel::detail
{

enum class Severity
{
  /** A reason not to use the guide. */
  Finding,

  /** A finding for a plan of version 2. It is a note for one of version 1, whose result must stay as it was. */
  FindingSinceVersion2,

  /** What may be meant, but is more often a slip. */
  Note
};

/** Returns a length to a hundredth of a millimetre, for a message. Adding zero takes the sign off a negative zero. */
inline double
Rounded(double value)
{
  return std::round(100 * value) / 100 + 0.0;
}

/** It is given places in a frame, and reports them in LPS. The report must outlive it, and have its plan set. */
class Remarks
{
public:
  Remarks(GuideReport & report, const Frame & frame)
    : m_Report(report)
    , m_Frame(frame)
  {}

  /** Adds a remark about the whole guide. Returns it, so that its label can be set. */
  GuideFinding &
  Add(Severity severity, const char * code, const std::string & message, const std::optional<Vector> & at = {})
  {
    const bool isFinding =
      severity == Severity::Finding || (severity == Severity::FindingSinceVersion2 && m_Report.plan.version >= 2);
    GuideFinding & remark = (isFinding ? m_Report.findings : m_Report.notes).emplace_back();
    remark.code = code;
    remark.message = message;
    if (at)
    {
      remark.at = m_Frame.OutOf(*at);
    }
    return remark;
  }

  /** Adds a remark about a tool. Its message is the tool's name, and then the parts. */
  template <typename... TParts>
  GuideFinding &
  Add(Severity severity, const char * code, const Tool & tool, const Vector & at, const TParts &... parts)
  {
    GuideFinding & remark = Add(severity, code, Text(Quote(tool.name), ' ', parts...), at);
    remark.tool = tool.name;
    return remark;
  }

  /** Adds a sentence to what the inputs could not show. */
  template <typename... TParts>
  void
  AddUnchecked(const TParts &... parts)
  {
    m_Report.unchecked.push_back(Text(parts...));
  }

  /** Whether a tool has a finding with this code. */
  [[nodiscard]] bool
  HasFinding(const Tool & tool, const char * code) const
  {
    return std::any_of(m_Report.findings.begin(), m_Report.findings.end(), [&](const GuideFinding & finding) {
      return finding.tool == tool.name && finding.code == code;
    });
  }

  /** Returns a place as words for a message. */
  [[nodiscard]] std::string
  Place(const Vector & at) const
  {
    const Vector place = m_Frame.OutOf(at);
    return Text("LPS ", Vector{ Rounded(place[0]), Rounded(place[1]), Rounded(place[2]) });
  }

private:
  GuideReport & m_Report;
  Frame         m_Frame;
};

} // namespace dexel::detail

#endif
