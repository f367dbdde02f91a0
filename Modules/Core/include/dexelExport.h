// DEXEL_EXPORT marks what a shared library offers. Only the build as an ITK module makes a shared library, and ITK then
// writes the header that is included below. Every other build is static.
#ifndef dexelExport_h
#define dexelExport_h

#if __has_include("DexelMorphologyExport.h")
#  include "DexelMorphologyExport.h"
#  define DEXEL_EXPORT DexelMorphology_EXPORT
#else
#  define DEXEL_EXPORT
#endif

#endif
