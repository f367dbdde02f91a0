// Reads JSON that a person wrote, so that every error names the field that is wrong and says how to mend it.
#ifndef dexelJson_h
#define dexelJson_h

#include "dexelContext.h"
#include "dexelGrid.h"

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <memory>
#include <vector>

namespace dexel::detail
{

constexpr std::size_t MaximumJsonBytes = std::size_t{ 4 } << 20;
constexpr std::size_t MaximumJsonDepth = 32;

/** Returns a file's bytes, or enough of them to show that it is over the limit. Throws Error if it cannot be read. */
std::string
ReadJsonBytes(const std::filesystem::path & path);

/** Returns a user's text in quotes, shortened and escaped so that it can stand in a message of one line. */
std::string
Quote(const std::string & text);

/** A JSON value that knows its name, such as `sleeves[0].bore`, so that every Error can give it. Each function that
 * needs a value of some type throws Error if it has another. */
class JsonField
{
public:
  /** Parses UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Throws Error for text that is not JSON, is over
   * the limits, or gives a key twice. */
  static JsonField
  Parse(const std::string & bytes);

  /** Whether an object has a key. */
  [[nodiscard]] bool
  Has(const std::string & key) const;

  /** Returns the value under a key of an object. Throws Error if the key is missing. */
  JsonField
  operator[](const std::string & key) const;

  /** Throws Error if an object has any other key than these, and suggests the one that was meant. */
  void
  Allow(const std::vector<std::string> & keys) const;

  [[nodiscard]] bool
  IsList() const;
  [[nodiscard]] bool
  IsText() const;

  /** Returns the items of a list, which may have at most `most`. */
  [[nodiscard]] std::vector<JsonField>
  ToList(std::size_t most) const;

  [[nodiscard]] bool
  ToBool() const;
  [[nodiscard]] double
  ToNumber() const;

  /** Returns a list of just `count` numbers. */
  [[nodiscard]] std::vector<double>
  ToNumbers(std::size_t count) const;

  [[nodiscard]] Vector
  ToVector() const;
  [[nodiscard]] std::string
  ToText() const;

  /** Throws Error with the value's name, and then `complaint`. */
  [[noreturn]] void
  Refuse(const std::string & complaint) const;

private:
  JsonField(std::shared_ptr<const nlohmann::json> value, std::string name);

  /** Returns the name of the value under a key of this one. */
  [[nodiscard]] std::string
  NameOf(const std::string & key) const;

  /** It points into the whole document, which it keeps alive. */
  std::shared_ptr<const nlohmann::json> m_Value;
  std::string                           m_Name;
};

} // namespace dexel::detail

#endif
