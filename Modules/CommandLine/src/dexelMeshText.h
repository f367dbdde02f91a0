#ifndef dexelMeshText_h
#define dexelMeshText_h

#include "dexelGuide.h"

// What the program prints about meshes. Each text ends its last line.
namespace dexel::cli
{

std::string
Describe(const Mesh & mesh);
std::string
DescribeAsJson(const Mesh & mesh);

std::string
Describe(const GuideReport & report);

} // namespace dexel::cli

#endif
