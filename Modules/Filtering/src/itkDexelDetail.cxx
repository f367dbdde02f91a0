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

  const auto spell = [&](const std::string & message) {
    return name + ": " + Respell(message, dexel::detail::FrontEnd::Filters);
  };
  dexel::Context context;
  context.threads = std::min(filter.GetNumberOfWorkUnits(), filter.GetMultiThreader()->GetMaximumNumberOfThreads());
  context.progress = [&](double fraction) {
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
  context.note = [&](const std::string & note) {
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
    throw ExceptionObject(__FILE__, __LINE__, spell(error.what()), name);
  }
  catch (const std::bad_alloc &)
  {
    throw MemoryAllocationError(__FILE__, __LINE__, name + ": out of memory; stream the image in parts", name);
  }
}

void
RunJob(ProcessObject & filter, const std::function<void(dexel::detail::Job &, const dexel::Context &)> & work)
{
  Run(filter, [&](const dexel::Context & context) {
    dexel::detail::Job job(dexel::detail::FrontEnd::Filters);
    work(job, context);
    job.Finish(context);
  });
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

dexel::Context
Part(const dexel::Context & context, double from, double to)
{
  dexel::Context part = context;
  part.progress = [whole = context.progress, from, to](double fraction) { whole(from + fraction * (to - from)); };
  return part;
}

} // namespace itk::DexelDetail
