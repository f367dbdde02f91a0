#include "dexelProgramTest.h"

namespace dexel::test
{
using Usage = ProgramTest;

TEST_F(Usage, ABadRadiusIsNamed)
{
  for (const char * radius : { "-1", "nan", "inf", "", "five", "2,5", "1,2,3,4", "1,-2,3", "1e999" })
  {
    Fails(2, { "dilate", "in.nrrd", "out.nrrd", "--radius", radius }, { "--radius" });
  }
  Fails(2, { "dilate", "in.nrrd", "out.nrrd" }, { "--radius" });
  Fails(2, { "dilate", "in.nrrd", "out.nrrd", "--radius" }, { "--radius" });
}
} // namespace dexel::test
