// Binds the step on layers whose segments must not grow into one another, which the Slicer extension uses.
#include "dexelBinding.h"
#include "dexelExclusiveLayers.h"

namespace dexel::python
{

void
BindLayers(nb::module_ & m)
{
  m.def(
    "run_on_exclusive_layers",
    [](const detail::Step & step, const std::vector<Labels> & layers, const Context & context) {
      return RunOnExclusiveLayers(detail::FrontEnd::Python, step, layers, context);
    },
    Unlocked());
}

} // namespace dexel::python
