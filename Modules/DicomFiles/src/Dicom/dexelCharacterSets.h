// Text in any of DICOM's character sets, converted to UTF-8.
#ifndef dexelCharacterSets_h
#define dexelCharacterSets_h

#include <optional>
#include <string>
#include <string_view>

namespace dexel::io
{

/** The values of Specific Character Set that stand for Latin-1 and for UTF-8. */
constexpr const char * Latin1CharacterSet = "ISO_IR 100";
constexpr const char * Utf8CharacterSet = "ISO_IR 192";

/** Converts the value of an attribute to UTF-8. `characterSet` is the file's Specific Character Set, with backslashes
 * between its values. `isPersonName` says that ^ and = divide the text. Returns nullopt if the character set is
 * unknown, or the text is not valid in it. */
std::optional<std::string>
DecodeText(std::string_view text, const std::string & characterSet, bool isPersonName);

} // namespace dexel::io

#endif
