#ifndef dexelLabelMorphology_h
#define dexelLabelMorphology_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** Each background voxel takes the nearest label in reach, the smaller on a tie. */
LabelData
DilateLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task);

/** The voxels that have only their own label in reach. */
Bits
ErodeLabels(const LabelData & labels, const Kernel & kernel, Border border, Method method, const Task & task);

/** The erosion of integer pixels, without first finding their runs. The kernel reaches along the rays, so that no two
 * labels are left touching there. */
LabelData
ErodePixels(const ConstPixels & pixels,
            const Grid &        grid,
            const Kernel &      kernel,
            Border              border,
            Method              method,
            const Task &        task);

/** The cost from each wanted voxel to the nearest seed, as runs labelled with it. Costs compare between any calls that
 * have the same kernel and `image` size. */
LabelRays
MeasureCosts(const Bits & seeds, const Bits & wanted, const Kernel & kernel, const Index & image, const Task & task);

} // namespace dexel::detail

#endif
