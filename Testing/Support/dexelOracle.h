// The rules of docs/rules.md by brute force, voxel against voxel. It shares no code with the library.
#ifndef dexelOracle_h
#define dexelOracle_h

#include "dexelMorphology.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

namespace oracle
{
using dexel::Index;
using dexel::Label;

template <typename TVisit>
void
ForEachIndex(const dexel::Box & box, const TVisit & visit)
{
  for (std::int64_t z = 0; z < box.size[2]; ++z)
  {
    for (std::int64_t y = 0; y < box.size[1]; ++y)
    {
      for (std::int64_t x = 0; x < box.size[0]; ++x)
      {
        visit(Index{ box.start[0] + x, box.start[1] + y, box.start[2] + z });
      }
    }
  }
}

struct Volume
{
  dexel::Box         box;
  std::vector<Label> values;

  explicit Volume(const dexel::Box & region)
    : box(region)
    , values(region.size[0] * region.size[1] * region.size[2])
  {}

  /** The place of a voxel in `values`, or -1 outside. */
  [[nodiscard]] std::int64_t
  Place(const Index & index) const
  {
    std::int64_t place = 0;
    for (int axis = 2; axis >= 0; --axis)
    {
      const std::int64_t at = index[axis] - box.start[axis];
      if (at < 0 || at >= box.size[axis])
      {
        return -1;
      }
      place = place * box.size[axis] + at;
    }
    return place;
  }

  [[nodiscard]] Label
  Get(const Index & index, Label outside = 0) const
  {
    const std::int64_t place = Place(index);
    return place < 0 ? outside : values[place];
  }

  template <typename TValue>
  static Volume
  From(const dexel::Box & region, const TValue & value)
  {
    Volume volume(region);
    auto   next = volume.values.begin();
    ForEachIndex(region, [&](const Index & index) { *next++ = value(index); });
    return volume;
  }
};

inline Index
Move(const Index & index, const Index & offset, int sign)
{
  return { index[0] + sign * offset[0], index[1] + sign * offset[1], index[2] + sign * offset[2] };
}

/** The offsets of a shape, each with its length as a share of the radius, shortest first. */
struct Element
{
  std::vector<std::pair<double, Index>> offsets;
  Index                                 reach{};

  /** Offsets longer than `limit` along an axis are left out. */
  Element(const dexel::Radii & radii, const dexel::Grid & grid, const Index & limit)
  {
    for (unsigned int axis = 0; axis < grid.dimension; ++axis)
    {
      const double steps = std::max(radii.lower[axis], radii.upper[axis]) / grid.spacing[axis] + 1;
      reach[axis] = static_cast<std::int64_t>(std::min(steps, static_cast<double>(limit[axis])));
    }
    ForEachIndex(Around({ {}, { 1, 1, 1 } }), [&](const Index & offset) {
      double squared = 0;
      for (int axis = 0; axis < 3; ++axis)
      {
        const double radius = offset[axis] > 0 ? radii.upper[axis] : radii.lower[axis];
        if (offset[axis] != 0)
        {
          squared += radius > 0 ? std::pow(static_cast<double>(offset[axis]) * grid.spacing[axis] / radius, 2) : 2;
        }
      }
      if (std::sqrt(squared) <= 1 + 1e-6)
      {
        offsets.emplace_back(std::sqrt(squared), offset);
      }
    });
    std::sort(offsets.begin(), offsets.end());
  }

  [[nodiscard]] dexel::Box
  Around(const dexel::Box & box) const
  {
    return { Move(box.start, reach, -1), Move(Move(box.size, reach, 1), reach, 1) };
  }
};

/** The nearest label in reach that `allowed` accepts, the smallest of those that are as near. */
template <typename TAllowed>
Label
Nearest(const Volume & labels, const Element & element, const Index & index, const TAllowed & allowed)
{
  Label  best = 0;
  double nearest = 0;
  for (const auto & [length, offset] : element.offsets)
  {
    if (best != 0 && length > nearest * (1 + 1e-12))
    {
      break;
    }
    const Label label = labels.Get(Move(index, offset, -1));
    if (label != 0 && allowed(label) && (best == 0 || label < best))
    {
      nearest = best == 0 ? length : nearest;
      best = label;
    }
  }
  return best;
}

inline Volume
Dilate(const Volume & labels, const Element & element, const dexel::Box & output)
{
  return Volume::From(output,
                      [&](const Index & index) { return Nearest(labels, element, index, [](Label) { return true; }); });
}

inline Volume
Erode(const Volume & labels, const Element & element, dexel::Border border)
{
  return Volume::From(labels.box, [&](const Index & index) {
    const Label own = labels.Get(index);
    const Label outside = border == dexel::Border::Foreground ? own : 0;
    const auto  same = [&](const auto & entry) { return labels.Get(Move(index, entry.second, 1), outside) == own; };
    return own != 0 && std::all_of(element.offsets.begin(), element.offsets.end(), same) ? own : 0;
  });
}

/** The operation on each label by itself. */
template <typename TOperation>
std::map<Label, Volume>
EachAlone(const Volume & labels, const TOperation & operation)
{
  std::map<Label, Volume> results;
  for (const Label label : std::set<Label>(labels.values.begin(), labels.values.end()))
  {
    if (label != 0)
    {
      const auto only = [&](const Index & index) { return labels.Get(index) == label ? label : 0; };
      results.emplace(label, operation(Volume::From(labels.box, only)));
    }
  }
  return results;
}

inline Volume
Operate(const Volume &            labels,
        const dexel::Grid &       grid,
        const dexel::Radii &      radii,
        const dexel::Morphology & how,
        const dexel::Box &        output)
{
  using dexel::Operation;
  const Index span = Move(labels.box.size, output.size, 1);
  if (how.operation == Operation::Shell)
  {
    const auto offset = [&](double by) {
      const dexel::Vector ball{ std::abs(by), std::abs(by), std::abs(by) };
      const Element       element({ ball, ball }, grid, span);
      return by < 0 ? Erode(labels, element, how.border) : Dilate(labels, element, output);
    };
    const Volume outer = offset(how.to);
    const Volume inner = offset(how.from);
    return Volume::From(output, [&](const Index & index) { return inner.Get(index) != 0 ? 0 : outer.Get(index); });
  }
  const Element element(radii, grid, how.operation == Operation::Close ? Index{ 999, 999, 999 } : span);
  if (how.operation == Operation::Dilate || how.operation == Operation::Erode)
  {
    return how.operation == Operation::Dilate ? Dilate(labels, element, output) : Erode(labels, element, how.border);
  }
  const auto alone = EachAlone(labels, [&](const Volume & one) {
    return how.operation == Operation::Open
             ? Dilate(Erode(one, element, how.border), element, one.box)
             : Erode(Dilate(one, element, element.Around(one.box)), element, dexel::Border::Background);
  });
  return Volume::From(output, [&](const Index & index) {
    const auto  holds = [&](Label label) { return alone.at(label).Get(index) != 0; };
    const Label own = labels.Get(index);
    return how.operation == Operation::Close && own != 0 ? own : Nearest(labels, element, index, holds);
  });
}

/** `radii` and `mask` stand for those of `how`, whose own are not read. */
inline Volume
Apply(const Volume &            input,
      const dexel::Grid &       grid,
      const dexel::Radii &      radii,
      const dexel::Morphology & how,
      const Volume *            mask,
      const dexel::Box &        output)
{
  const auto chosen = [&](Label label) {
    return label != 0 && (how.labels.empty() || std::count(how.labels.begin(), how.labels.end(), label) > 0);
  };
  const Volume acting = Volume::From(input.box, [&](const Index & index) {
    const Label label = input.Get(index);
    return !chosen(label) ? 0 : how.binary ? 1 : label;
  });
  const Volume result = Operate(acting, grid, radii, how, output);
  return Volume::From(output, [&](const Index & index) {
    const Label rest = chosen(input.Get(index)) ? 0 : input.Get(index);
    if (mask && mask->Get(index) == 0)
    {
      return rest + acting.Get(index);
    }
    return rest != 0 && !(how.overwrite && result.Get(index) != 0) ? rest : result.Get(index);
  });
}

} // namespace oracle

#endif
