#ifndef dexelExport_h
#define dexelExport_h

/** \file
 * DEXEL_EXPORT marks what a shared library offers. Only the build as an ITK module makes one, and ITK then writes the
 * header below; every other build is static. */

#if __has_include("DexelMorphologyExport.h")
#  include "DexelMorphologyExport.h"
#  define DEXEL_EXPORT DexelMorphology_EXPORT
#else
#  define DEXEL_EXPORT
#endif

#endif
