// The public functions on labels. Each is a Job that says nothing of the image as a whole.
#include "dexelRules.h"

namespace dexel
{
using detail::FrontEnd;
using detail::Job;

Labels
Apply(const Labels & input, const Morphology & morphology, const Context & context)
{
  return Apply(input, morphology, input.GetGrid().box, context);
}

Labels
Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context)
{
  return Job(FrontEnd::Library).Apply(input, morphology, output, context);
}

Labels
ApplyToPixels(const ConstPixels & pixels,
              const Grid &        grid,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context)
{
  return Job(FrontEnd::Library).ApplyToPixels(pixels, grid, {}, morphology, output, context);
}

Labels
Combine(const Labels & a, const Labels & b, Boolean operation, const Context & context)
{
  return Job(FrontEnd::Library).Combine(a, b, { operation }, context);
}

Labels
RemoveIslands(const Labels & input, const Islands & islands, const Context & context)
{
  return Job(FrontEnd::Library).RemoveIslands(input, islands, context);
}

Labels
FillHoles(const Labels & input, const Holes & holes, const Context & context)
{
  return Job(FrontEnd::Library).FillHoles(input, holes, context);
}

} // namespace dexel
