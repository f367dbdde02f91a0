// What the parts of the extension module dexelmorph._core share.
#ifndef dexelBinding_h
#define dexelBinding_h

#include "dexelContext.h"
#include "dexelInterpreterLock.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;

namespace dexel::python
{

/** Marks a function that lets other Python threads run while it works. */
using Unlocked = nb::call_guard<ReleasedLock>;

/** Returns a context that heeds Ctrl-C, and keeps its notes in a list. */
Context
ContextInto(unsigned int threads, std::vector<Message> & notes);

/** Returns a message as an instance of the class of this name in dexelmorph._messages. The GIL must be held. */
nb::object
ToPython(const Message & message, const char * className);

/** Each of these adds one group of classes and functions to the module. */
void
BindImages(nb::module_ & m);
void
BindMeshes(nb::module_ & m);
void
BindPipeline(nb::module_ & m);
void
BindLayers(nb::module_ & m);
void
BindPlainCall(nb::module_ & m);
void
BindGuides(nb::module_ & m);
void
BindFiles(nb::module_ & m);

} // namespace dexel::python

#endif
