// The two choices that the user makes for a reader: which of a file's images is meant, and what its voxel size is.
#include "Images/dexelFormats.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

namespace dexel::io
{
using detail::Text;

std::size_t
ChooseSeries(const std::vector<SeriesName> & all, const std::string & wanted, const std::string & format)
{
  std::vector<std::string> choices;
  std::vector<std::size_t> matches;
  for (std::size_t i = 0; i < all.size(); ++i)
  {
    if (wanted == Text(i + 1))
    {
      return i;
    }
    if (wanted.empty() || wanted == all[i].identifier)
    {
      matches.push_back(i);
    }
    choices.push_back(Text(i + 1, " = ", all[i].description));
  }
  if (matches.size() != 1)
  {
    const std::string cause =
      matches.empty() ? "it has no series " + wanted : Text("it holds ", all.size(), ' ', format, " series");
    throw Error(detail::Compose(
      "choose-series", cause, "; choose one with ", OptionName{ "series", "N" }, ": ", Join(choices, ", ")));
  }
  return matches[0];
}

void
SettleVoxelSize(Grid & grid, bool given, const Selection & selection, const Context & context)
{
  if (selection.voxelSize)
  {
    grid.spacing = *selection.voxelSize;
  }
  else if (!given)
  {
    detail::Note(context,
                 "geometry-assumed",
                 "the file does not give its whole voxel size, so ",
                 grid.spacing,
                 " mm is assumed; see ",
                 OptionName{ "voxel-size" });
  }
}

} // namespace dexel::io
