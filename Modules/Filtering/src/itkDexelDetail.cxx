// Connects a filter's threads, progress, warnings and exceptions to the pipeline, and carries metadata over.
#include "itkDexelDetail.h"

#include "itkMetaDataObject.h"
#include "itkMultiThreaderBase.h"
#include "itkOutputWindow.h"

#include <sstream>

namespace itk::DexelDetail
{

void
Run(ProcessObject & filter, const std::function<void(const dexel::Context &)> & body)
{
  const std::string name = filter.GetNameOfClass();

  // ITK's warnings and exceptions hold only text, so the code ends it.
  const auto spell = [&](const dexel::Message & message) {
    return name + ": " + SpellFor(dexel::detail::FrontEnd::Filters, message) + " [" + message.GetCode() + "]";
  };
  dexel::Context context;
  context.threads = std::min(filter.GetNumberOfWorkUnits(), filter.GetMultiThreader()->GetMaximumNumberOfThreads());
  context.progress = [&](double fraction) {
    // Observers may redraw a window, so they hear of whole percents only.
    constexpr double smallestStep = 0.01;
    if (const double done = filter.GetProgress(); done < 1 && fraction >= std::min(done + smallestStep, 1.0))
    {
      filter.UpdateProgress(static_cast<float>(fraction));
    }
    if (filter.GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  };
  context.message = [&](const dexel::Message & note) {
    if (Object::GetGlobalWarningDisplay())
    {
      OutputWindow::GetInstance()->DisplayWarningText(("WARNING: " + spell(note) + "\n").c_str());
    }
  };
  try
  {
    body(context);
  }
  catch (const dexel::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, spell(error.ToMessage()), name);
  }
  catch (const std::bad_alloc &)
  {
    throw MemoryAllocationError(
      __FILE__, __LINE__, name + ": out of memory; stream the image in parts [out-of-memory]", name);
  }
}

dexel::detail::Value
RunStep(const dexel::detail::Step &   step,
        const dexel::detail::Inputs & inputs,
        const dexel::detail::Wanted & wanted,
        const dexel::Context &        context)
{
  return dexel::detail::RunJob(dexel::detail::FrontEnd::Filters, step, inputs, wanted, context).value;
}

void
RunOnDexels(const dexel::detail::Step &       step,
            const DexelImage &                input,
            const DexelImage *                second,
            const std::optional<dexel::Box> & box,
            DexelImage &                      output,
            const dexel::Context &            context,
            const dexel::detail::Companions & companions)
{
  using dexel::detail::ValueKind;
  dexel::detail::Inputs inputs{ DexelAccess::GetValue(input), std::nullopt, companions };
  if (second != nullptr)
  {
    inputs.second = DexelAccess::GetValue(*second);
  }
  const ValueKind kind = input.GetLabels() != nullptr ? ValueKind::Image : ValueKind::Solid;
  DexelAccess::SetValue(output, RunStep(step, inputs, { kind, box }, context));
}

std::optional<dexel::detail::LabelImage>
ToCompanion(const DexelImage * dexels, const char * name)
{
  if (dexels == nullptr)
  {
    return std::nullopt;
  }
  if (dexels->GetLabels() == nullptr)
  {
    throw dexel::Error(std::string(name) + " holds a solid, and must hold labels; give its filter a reference image");
  }
  return dexel::detail::LabelImage{ *dexels->GetLabels() };
}

dexel::detail::Value
DexelAccess::GetValue(const DexelImage & dexels)
{
  if (const dexel::Solid * solid = dexels.GetSolid())
  {
    return *solid;
  }
  return dexel::detail::LabelImage{ *dexels.GetLabels(), {}, dexels.m_Edge };
}

void
DexelAccess::SetValue(DexelImage & dexels, const dexel::detail::Value & value)
{
  if (const auto * image = std::get_if<dexel::detail::LabelImage>(&value))
  {
    dexels.SetLabels(image->labels);
    dexels.m_Edge = image->edge;
  }
  else
  {
    dexels.SetSolid(std::get<dexel::Solid>(value));
  }
}

double
ScaleStep(const Object & image)
{
  std::string text;
  ExposeMetaData(image.GetMetaDataDictionary(), "scl_slope", text);
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double step = 0;
  stream >> step;
  return step;
}

void
CopyMetaData(const Object & source, const dexel::Index & first, Object & result, dexel::Box box)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    box.start[axis] -= first[axis];
  }
  MetaDataDictionary entries = source.GetMetaDataDictionary();
  for (const std::string & key : entries.GetKeys())
  {
    if (std::string value; ExposeMetaData(entries, key, value))
    {
      EncapsulateMetaData(entries, key, dexel::detail::CarryMetadata(key, value, box));
    }
  }
  result.SetMetaDataDictionary(entries);
}

} // namespace itk::DexelDetail
