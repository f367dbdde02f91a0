// Force-included for clang-tidy and the sanitizers. Debian's ITK knows only the compiler that built it, so its
// detection header is read once here with clang passing for that compiler.
#if __has_include(<itk_compiler_detection.h>)
#  pragma push_macro("__clang__")
#  pragma push_macro("__GNUC__")
#  undef __clang__
#  undef __GNUC__
#  define __GNUC__ 12
#  include <itk_compiler_detection.h>
#  pragma pop_macro("__GNUC__")
#  pragma pop_macro("__clang__")
#endif
