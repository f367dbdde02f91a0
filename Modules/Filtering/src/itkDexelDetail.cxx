#include "itkDexelDetail.h"

#include "itkMultiThreaderBase.h"

namespace itk::DexelDetail
{

void
Run(ProcessObject & filter, const std::function<void(const dexel::Context &)> & body)
{
  const std::string name = filter.GetNameOfClass();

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
      OutputWindowDisplayWarningText(("WARNING: " + name + ": " + note + "\n").c_str());
    }
  };
  try
  {
    body(context);
  }
  catch (const dexel::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, name + ": " + error.what(), name);
  }
  catch (const std::bad_alloc &)
  {
    throw MemoryAllocationError(__FILE__, __LINE__, name + ": out of memory; stream the image in parts", name);
  }
}

dexel::Context
Part(const dexel::Context & context, double from, double to)
{
  dexel::Context part = context;
  part.progress = [whole = context.progress, from, to](double fraction) { whole(from + fraction * (to - from)); };
  return part;
}

} // namespace itk::DexelDetail
