#ifndef dexelBinding_h
#define dexelBinding_h

#include "dexelContext.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;

namespace dexel::python
{

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

/** A context that heeds Ctrl-C, and keeps its notes in a list. */
Context
ContextInto(unsigned int threads, std::vector<std::string> & notes);

void
BindImages(nb::module_ & m);
void
BindJobs(nb::module_ & m);
void
BindMeshes(nb::module_ & m);
void
BindGuides(nb::module_ & m);

} // namespace dexel::python

#endif
