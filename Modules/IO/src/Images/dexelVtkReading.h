#ifndef dexelVtkReading_h
#define dexelVtkReading_h

#include "dexelFiles.h"
#include "dexelWords.h"

#include <vtkDataReader.h>
#include <vtkLogger.h>
#include <vtkOutputWindow.h>
#include <vtkSmartPointer.h>
#include <vtkXMLDataElement.h>

namespace dexel::io
{

/** VTK's readers report a fault to a global window, and then go on, at times into a crash. While this is that window,
 * the first report ends the reading. */
class StopAtFault
{
public:
  StopAtFault()
    : m_Before(vtkOutputWindow::GetInstance())
  {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(vtkSmartPointer<Window>::New());
  }
  ~StopAtFault()
  {
    vtkOutputWindow::SetInstance(m_Before);
  }
  StopAtFault(const StopAtFault &) = delete;
  StopAtFault &
  operator=(const StopAtFault &) = delete;

private:
  struct Window : vtkOutputWindow
  {
    static Window *
    New()
    {
      auto * window = new Window;
      window->InitializeObjectBase();
      return window;
    }

    void
    DisplayText(const char *) override
    {}

    /** After a malformed number among an array's metadata, the legacy readers never reach the end of the file. */
    void
    DisplayWarningText(const char * text) override
    {
      if (std::string_view(text).find("Malformed data block") != std::string_view::npos)
      {
        DisplayErrorText(text);
      }
    }

    void
    DisplayGenericWarningText(const char * text) override
    {
      DisplayErrorText(text);
    }

    /** The text is a line with VTK's source file, then "vtkClass (address): cause". */
    void
    DisplayErrorText(const char * text) override
    {
      std::string cause = Split(std::string(text) + '\n', '\n')[1];
      if (const auto end = cause.find("): "); end != std::string::npos)
      {
        cause.erase(0, end + 3);
      }
      // The pipeline's own report holds only addresses.
      cause = cause.rfind("Algorithm ", 0) == 0 ? "its reader gave up" : cause;
      std::replace_if(
        cause.begin(), cause.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
      // The legacy readers catch this, and then the pipeline reports their failure.
      firstCause = firstCause.empty() ? cause.substr(0, 160) : firstCause;
      throw Error("VTK cannot read it (" + firstCause +
                  "); copy it again if it is truncated or damaged, or else save it in another format");
    }

    std::string firstCause;
  };

  vtkSmartPointer<vtkOutputWindow> m_Before;
};

/** Stops where VTK's XML readers would crash or hang. */
template <typename TReader>
class CheckedXml : public TReader
{
public:
  static CheckedXml *
  New()
  {
    auto * reader = new CheckedXml;
    reader->InitializeObjectBase();
    return reader;
  }

protected:
  int
  ReadPrimaryElement(vtkXMLDataElement * primary) override
  {
    for (std::vector<vtkXMLDataElement *> left{ primary }; !left.empty();)
    {
      vtkXMLDataElement & element = *left.back();
      left.pop_back();
      for (int i = 0; i < element.GetNumberOfNestedElements(); ++i)
      {
        left.push_back(element.GetNestedElement(i));
      }
      for (int i = 0; i < element.GetNumberOfAttributes(); ++i)
      {
        const std::string  name = element.GetAttributeName(i);
        const std::int64_t most = name == "NumberOfComponents" ? UINT16_MAX : UINT32_MAX;
        const std::int64_t count = ToNumber<std::int64_t>(element.GetAttributeValue(i)).value_or(-1);
        if (name.rfind("NumberOf", 0) == 0 && (count < 0 || count > most))
        {
          RefuseDamaged("its " + name + " is out of range");
        }
      }
    }
    return TReader::ReadPrimaryElement(primary);
  }

  /** VTK's own report of this fault needs point data, which there may not be. */
  int
  ReadArrayForCells(vtkXMLDataElement * element, vtkAbstractArray * array) override
  {
    if (array == nullptr || TReader::ReadArrayForCells(element, array) == 0)
    {
      RefuseDamaged("an array lacks a value for each cell");
    }
    return 1;
  }
};

/** The output of one of VTK's readers. Throws Error where that reports a fault. */
template <typename TReader>
auto
ReadWith(const std::string & path)
{
  const StopAtFault stop;
  vtkNew<TReader>   reader;
  reader->SetFileName(path.c_str());
  if constexpr (std::is_base_of_v<vtkDataReader, TReader>)
  {
    reader->ReadAllScalarsOn();
    reader->ReadAllFieldsOn();
  }
  reader->Update();
  return vtkSmartPointer(reader->GetOutput());
}

/** VTK reserves and clears the memory for whatever a legacy file promises. */
void
RequireLegacyCounts(std::string_view bytes);

/** VTK follows a legacy file's lists of cells past their ends. `body` is what comes after the header. */
void
RequireLegacyCells(const std::string & path, std::string_view body, bool isText);

/** VTK reads what there is of an XML file, without a word. */
inline void
RequireClosingTag(std::string_view bytes)
{
  if (bytes.rfind("</VTKFile>") == std::string::npos)
  {
    RefuseDamaged("its closing tag is missing");
  }
}

} // namespace dexel::io

#endif
