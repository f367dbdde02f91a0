#ifndef dexelOptionValues_h
#define dexelOptionValues_h

#include "dexelOptions.h"

// The values of options, as people type them. Each function throws UsageError, naming the option.
namespace dexel::cli
{

/** A finite number of millimetres, of either sign. */
double
ParseOffset(const std::string & option, const std::string & text);

/** A finite number of millimetres, not below zero. */
double
ParseLength(const std::string & option, const std::string & text);

/** One length, or three. */
std::vector<double>
ParseLengths(const std::string & option, const std::string & text);

Vector
ParseVoxelSize(const std::string & text);

/** L=5,R=5,A=7,P=3,S=10,I=10, in any order; a side that is left out is zero. */
Margins
ParseMargins(const std::string & text);

std::vector<Label>
ParseLabels(const std::string & text);

/** LO or LO:HI. An end that is left out is open. */
std::array<double, 2>
ParseThreshold(const std::string & option, const std::string & text);

/** A whole number above zero. */
std::int64_t
ParseCount(const std::string & option, const std::string & text);

/** Cubic millimetres, not below zero. */
double
ParseVolume(const std::string & option, const std::string & text);

Vector
ParseDirection(const std::string & text);

/** X,Y,Z,DIAMETER. */
std::array<double, 4>
ParseDrain(const std::string & text);

unsigned int
ParseThreads(const std::string & text);

} // namespace dexel::cli

#endif
