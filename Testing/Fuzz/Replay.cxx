// Stands in for libFuzzer's main(): gives a fuzzer each file that is named, once.
#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size);

int
main(int argc, char ** argv)
{
  for (int i = 1; i < argc; ++i)
  {
    std::cout << argv[i] << std::endl;
    std::ifstream stream(argv[i], std::ios::binary);
    if (!stream)
    {
      return 1;
    }
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(stream), {});
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
  }
  return argc > 1 ? 0 : 1;
}
