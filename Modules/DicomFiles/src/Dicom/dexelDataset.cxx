// Reads and changes the attributes of DICOM items, and finds those of a frame. Values pass as text, so that one call
// serves whichever type a file gives an attribute.
#include "Dicom/dexelDataset.h"

#include "Images/dexelAxes.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <dcmtk/dcmdata/dcitem.h>
#include <dcmtk/dcmdata/dcsequen.h>

#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Label Map Segmentation Storage, which is newer than DCMTK 3.6.7. */
constexpr const char * LabelMapClass = "1.2.840.10008.5.1.4.1.1.66.7";

/** Throws Error if DCMTK could not change an item. */
void
Require(const OFCondition & condition)
{
  if (condition.bad())
  {
    RefuseUnsupported(Text("DCMTK cannot encode it (", condition.text(), "); write a .seg.nrrd"));
  }
}

/** Returns a sequence, or null if it is absent. An attribute of another type must not pass for an absent sequence,
 * since what it should hold, such as contours, would be lost without a word. */
DcmSequenceOfItems *
FindSequence(DcmItem * item, const DcmTagKey & tag)
{
  DcmElement * element = nullptr;
  if (item == nullptr || item->findAndGetElement(tag, element).bad())
  {
    return nullptr;
  }
  if (element->ident() != EVR_SQ && element->getLengthField() > 0)
  {
    RefuseDamaged(Text("its ", DcmTag(tag).getTagName(), " is no sequence"));
  }
  return element->ident() == EVR_SQ ? static_cast<DcmSequenceOfItems *>(element) : nullptr;
}

} // namespace

bool
Item::Has(const DcmTagKey & tag) const
{
  return m_Item != nullptr && m_Item->tagExists(tag);
}

std::string
Item::GetText(const DcmTagKey & tag) const
{
  if (m_Item == nullptr)
  {
    return {};
  }
  const char * stored = nullptr;
  if (m_Item->findAndGetString(tag, stored).good())
  {
    return std::string(Trim(stored != nullptr ? stored : ""));
  }
  // Numbers in binary must be turned into text. That takes quadratic time for a long list, and reserves the length that
  // the attribute claims, which in a damaged file may be gigabytes.
  constexpr Uint32 longestBinary = 1 << 24;
  OFString         text;
  DcmElement *     element = nullptr;
  if (m_Item->findAndGetElement(tag, element).good() && element->getLengthField() <= longestBinary)
  {
    element->getOFStringArray(text);
  }
  return std::string(Trim(text.c_str()));
}

std::vector<double>
Item::GetNumbers(const DcmTagKey & tag) const
{
  std::string text = GetText(tag);
  std::replace(text.begin(), text.end(), '\\', ' ');
  // Some programs write a decimal comma, as their country does.
  std::replace(text.begin(), text.end(), ',', '.');
  auto numbers = ToNumbers<double>(text);
  // The bound leaves room to multiply a few such numbers.
  const auto isFinite = [](double number) { return std::abs(number) < 1e30; };
  if (!std::all_of(numbers.begin(), numbers.end(), isFinite))
  {
    numbers.clear();
  }
  return numbers;
}

double
Item::GetNumber(const DcmTagKey & tag, double otherwise) const
{
  const auto numbers = GetNumbers(tag);
  return numbers.empty() ? otherwise : numbers[0];
}

std::int64_t
Item::GetWhole(const DcmTagKey & tag, std::int64_t otherwise) const
{
  const auto number = ToNumber<std::int32_t>(GetText(tag));
  return number ? *number : otherwise;
}

std::vector<Item>
Item::GetItems(const DcmTagKey & sequence) const
{
  std::vector<Item> items;
  if (DcmSequenceOfItems * list = FindSequence(m_Item, sequence))
  {
    for (DcmObject * item = list->nextInContainer(nullptr); item != nullptr; item = list->nextInContainer(item))
    {
      items.emplace_back(static_cast<DcmItem *>(item));
    }
  }
  return items;
}

Item
Item::GetFirst(const DcmTagKey & sequence) const
{
  DcmSequenceOfItems * list = FindSequence(m_Item, sequence);
  return Item(list != nullptr ? list->getItem(0) : nullptr);
}

void
Item::Put(const DcmTagKey & tag, const std::string & text) const
{
  Require(text.empty() ? m_Item->insertEmptyElement(tag) : m_Item->putAndInsertString(tag, text.c_str()));
}

void
Item::Put(const DcmTagKey & tag, std::int64_t number) const
{
  Put(tag, Exact(number));
}

void
Item::PutNumbers(const DcmTagKey & tag, const std::vector<double> & numbers) const
{
  std::string text;
  for (const double number : numbers)
  {
    if (!text.empty())
    {
      text += '\\';
    }
    // Ten digits fit in 16 characters with a sign, a point and an exponent. A rounding error near zero is dropped.
    constexpr int        significantDigits = 10;
    const double         tidy = std::abs(number) < 1e-9 ? 0 : number;
    std::array<char, 24> digits;
    char * end = std::to_chars(digits.data(), &digits.back(), tidy, std::chars_format::general, significantDigits).ptr;
    text.append(digits.data(), end);
  }
  Put(tag, text);
}

Item
Item::Add(const DcmTagKey & sequence, Item original) const
{
  auto item = original ? std::make_unique<DcmItem>(original.Get()) : std::make_unique<DcmItem>();
  Require(m_Item->insertSequenceItem(sequence, item.get()));
  return Item(item.release());
}

bool
Item::Copy(const DcmTagKey & tag, Item from) const
{
  return from && from.Get().findAndInsertCopyOfElement(tag, m_Item).good();
}

void
Item::Remove(const DcmTagKey & tag) const
{
  m_Item->findAndDeleteElement(tag);
}

FrameGroups::FrameGroups(Item root)
  : m_Root(root)
  , m_Shared(root.GetFirst(DCM_SharedFunctionalGroupsSequence))
  , m_Frames(root.GetItems(DCM_PerFrameFunctionalGroupsSequence))
{}

Item
FrameGroups::Find(std::size_t frame, const DcmTagKey & group) const
{
  if (frame < m_Frames.size())
  {
    if (const Item own = m_Frames[frame].GetFirst(group))
    {
      return own;
    }
  }
  const Item shared = m_Shared.GetFirst(group);
  return shared ? shared : m_Root;
}

std::optional<Grid>
FrameGroups::Place(std::size_t frame) const
{
  const Item measures = Find(frame, DCM_PixelMeasuresSequence);
  const auto position = Find(frame, DCM_PlanePositionSequence).GetNumbers(DCM_ImagePositionPatient);
  const auto cosines = Find(frame, DCM_PlaneOrientationSequence).GetNumbers(DCM_ImageOrientationPatient);
  const auto spacing = measures.GetNumbers(DCM_PixelSpacing);
  if (position.size() != 3 || cosines.size() != 6 || spacing.size() != 2)
  {
    return std::nullopt;
  }
  Grid grid;
  SetStep(grid, 0, { cosines[0], cosines[1], cosines[2] });
  SetStep(grid, 1, { cosines[3], cosines[4], cosines[5] });
  SetStep(grid, 2, NormalOf(grid));
  const double thickness = measures.GetNumber(DCM_SliceThickness, 0);
  // Pixel Spacing gives the distance between rows first.
  grid.spacing = { spacing[1], spacing[0], thickness > 0 ? thickness : 1 };
  grid.origin = { position[0], position[1], position[2] };
  grid.box.size = { m_Root.GetWhole(DCM_Columns), m_Root.GetWhole(DCM_Rows), 1 };
  return grid;
}

std::string
DescribeClass(const std::string & sopClass)
{
  return Text("DICOM of the kind ", dcmSOPClassUIDToModality(sopClass.c_str(), sopClass.c_str()));
}

bool
IsSegClass(const std::string & sopClass)
{
  return sopClass == UID_SegmentationStorage || sopClass == LabelMapClass;
}

} // namespace dexel::io
