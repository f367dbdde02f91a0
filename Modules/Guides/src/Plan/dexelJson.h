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

/** The file's bytes, or enough of them to show that it is over the limit. */
std::string
ReadJsonBytes(const std::filesystem::path & path);

/** A user's text, made fit to stand in a message of one line. */
std::string
Quote(const std::string & text);

/** A JSON value that knows its name, such as `sleeves[0].bore`, so that every Error can give it. */
class JsonField
{
public:
  /** From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A key that is given twice is an error. */
  static JsonField
  Parse(const std::string & bytes);

  /** These two need an object. The second also needs the key. */
  [[nodiscard]] bool
  Has(const std::string & key) const;
  JsonField
  operator[](const std::string & key) const;

  /** Refuses any other key, and suggests the one that was meant. */
  void
  Allow(const std::vector<std::string> & keys) const;

  [[nodiscard]] bool
  IsList() const;
  [[nodiscard]] bool
  IsText() const;
  [[nodiscard]] std::vector<JsonField>
  ToList(std::size_t most) const;
  [[nodiscard]] bool
  ToBool() const;
  [[nodiscard]] double
  ToNumber() const;
  [[nodiscard]] std::vector<double>
  ToNumbers(std::size_t count) const;
  [[nodiscard]] Vector
  ToVector() const;
  [[nodiscard]] std::string
  ToText() const;

  /** Throws Error with the name, then `complaint`. */
  [[noreturn]] void
  Refuse(const std::string & complaint) const;

private:
  JsonField(std::shared_ptr<const nlohmann::json> value, std::string name);

  [[nodiscard]] std::string
  NameOf(const std::string & key) const;

  std::shared_ptr<const nlohmann::json> m_Value;
  std::string                           m_Name;
};

} // namespace dexel::detail

#endif
