// What the bindings that call the pipeline share.
#ifndef dexelPipelineBinding_h
#define dexelPipelineBinding_h

#include "dexelBinding.h"
#include "dexelRun.h"

namespace dexel::python
{

/** An array whose axes are slice, row and ray. */
template <typename... TAccess>
using Volume = nb::ndarray<TAccess..., nb::ndim<3>, nb::device::cpu>;

/** Calls job.Run without the GIL. If memory runs out, it throws an Error that says what did not fit. */
detail::Result
RunUnlocked(detail::Job &          job,
            const detail::Step &   step,
            const detail::Inputs & inputs,
            const detail::Wanted & wanted,
            const Context &        context);

/** Makes `array`, which fills the box of `grid`, the target of a result. `zeroed` says that it holds zeros. */
void
WriteInto(detail::Wanted & wanted, const Volume<> & array, const Grid & grid, bool zeroed);

} // namespace dexel::python

#endif
