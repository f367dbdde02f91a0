// Keeps the header of a .seg.nrrd true when a front end copies it to a result.
#include "Support/dexelText.h"
#include "dexelSegments.h"

#include <sstream>

namespace dexel::detail
{

std::string
CarryMetadata(const std::string & key, const std::string & value, const Box & box)
{
  const std::size_t past = key.find_first_not_of("0123456789", std::string_view("Segment").size());
  if (key.rfind("Segment", 0) == 0 && past != std::string::npos && key.substr(past) == "_Extent")
  {
    return Text("0 ", box.size[0] - 1, " 0 ", box.size[1] - 1, " 0 ", box.size[2] - 1);
  }
  if (std::array<int, 3> at{};
      key == "Segmentation_ReferenceImageExtentOffset" && std::istringstream(value) >> at[0] >> at[1] >> at[2])
  {
    return Text(at[0] + box.start[0], ' ', at[1] + box.start[1], ' ', at[2] + box.start[2]);
  }
  return value;
}

} // namespace dexel::detail
