// A message keeps its words apart from the options that it mentions, so that the options can be spelled last.
#include "dexelMessage.h"

#include "dexelContext.h"

#include <algorithm>

namespace dexel
{

Message::Message(std::string code)
  : m_Code(std::move(code))
{}

const std::string &
Message::GetCode() const
{
  return m_Code;
}

std::vector<std::string>
Message::GetOptions() const
{
  std::vector<std::string> ids;
  for (const Mention & mention : m_Mentions)
  {
    if (std::find(ids.begin(), ids.end(), mention.option.id) == ids.end())
    {
      ids.push_back(mention.option.id);
    }
  }
  return ids;
}

std::string
Message::GetText() const
{
  return Spell([](const OptionName & option) {
    return "the option \"" + option.id + (option.value.empty() ? "" : " " + option.value) + '"';
  });
}

std::string
Message::Spell(const Spelling & spelling) const
{
  std::string text;
  std::size_t copied = 0;
  for (const Mention & mention : m_Mentions)
  {
    text += m_Words.substr(copied, mention.position - copied) + spelling(mention.option);
    copied = mention.position;
  }
  return text + m_Words.substr(copied);
}

void
Message::AppendWords(const std::string & words)
{
  m_Words += words;
}

void
Message::AppendOption(const OptionName & option)
{
  m_Mentions.push_back({ option, m_Words.size() });
}

void
Message::AppendMessage(const Message & other)
{
  for (const Mention & mention : other.m_Mentions)
  {
    m_Mentions.push_back({ mention.option, m_Words.size() + mention.position });
  }
  m_Words += other.m_Words;
}

Error::Error(const Message & message)
  : std::runtime_error(message.GetText())
  , m_Message(std::make_shared<const Message>(message))
{}

Message
Error::ToMessage() const
{
  if (m_Message)
  {
    return *m_Message;
  }
  Message message(GetGeneralCode());
  message.AppendWords(what());
  return message;
}

const char *
Error::GetGeneralCode() const
{
  return "invalid-input";
}

} // namespace dexel
