// Notes and errors as data, so that a script can tell them apart without matching their text.
#ifndef dexelMessage_h
#define dexelMessage_h

#include "dexelExport.h"

#include <functional>
#include <string>
#include <vector>

namespace dexel
{

/** An option that a message mentions, such as {"pad"} or {"border", "background"}. The id is the same in every front
 * end, and each front end spells it in its own way. */
struct OptionName
{
  std::string id;

  /** The value that the message advises, if it advises one. */
  std::string value{};
};

/** A note or an error: a code, the options that it concerns, and one line of text. The codes are listed in
 * docs/messages.md. They stay the same from release to release, whereas the text may be improved. */
class DEXEL_EXPORT Message
{
public:
  /** Returns the words by which a front end calls an option. */
  using Spelling = std::function<std::string(const OptionName &)>;

  /** Starts a message that has no text yet. */
  explicit Message(std::string code);

  /** Returns the kind of the message, such as "empty-result". */
  [[nodiscard]] const std::string &
  GetCode() const;

  /** Returns the ids of the options that the text mentions, each once, in the order of their first mention. */
  [[nodiscard]] std::vector<std::string>
  GetOptions() const;

  /** Returns the text, in which options are called by their ids. */
  [[nodiscard]] std::string
  GetText() const;

  /** Returns the text, in which options are called as `spelling` says. */
  [[nodiscard]] std::string
  Spell(const Spelling & spelling) const;

  /** Adds words to the end of the text. */
  void
  AppendWords(const std::string & words);

  /** Adds the mention of an option to the end of the text. */
  void
  AppendOption(const OptionName & option);

  /** Adds the text of another message to the end of the text. The code stays as it is. */
  void
  AppendMessage(const Message & other);

private:
  /** An option, and the place in m_Words at which its name belongs. */
  struct Mention
  {
    OptionName  option;
    std::size_t position = 0;
  };

  std::string          m_Code;
  std::string          m_Words;
  std::vector<Mention> m_Mentions;
};

} // namespace dexel

#endif
