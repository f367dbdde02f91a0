// Runs VTK's readers so that a damaged file gives an Error. By themselves they log a fault and go on, at times into a
// crash or an endless loop. The images and the meshes of VTK both use this.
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

/** VTK's readers report faults to one global output window. For as long as this lives, that window throws Error at the
 * first report. */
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

    /** The first line of the text names VTK's source file. The second is "vtkClass (address): cause". */
    void
    DisplayErrorText(const char * text) override
    {
      std::string cause = Split(std::string(text) + '\n', '\n')[1];
      if (const auto end = cause.find("): "); end != std::string::npos)
      {
        cause.erase(0, end + 3);
      }
      // The pipeline's own report holds only addresses.
      if (StartsWith(cause, "Algorithm "))
      {
        cause = "its reader gave up";
      }
      // The cause may quote the file's bytes.
      const auto isUnprintable = [](char c) { return c < ' ' || c > '~'; };
      std::replace_if(cause.begin(), cause.end(), isUnprintable, '?');
      // The legacy readers catch the exception, and the pipeline then reports their failure. So the first cause is
      // kept.
      if (firstCause.empty())
      {
        constexpr std::size_t longestCause = 160;
        firstCause = cause.substr(0, longestCause);
      }
      RefuseMalformed("VTK cannot read it (" + firstCause +
                      "); copy it again if it is truncated or damaged, or else save it in another format");
    }

    std::string firstCause;
  };

  vtkSmartPointer<vtkOutputWindow> m_Before;
};

/** One of VTK's XML readers, which throws Error where TReader would crash or hang. */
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
  /** Checks every count in the tree of elements, since VTK would allocate by them. */
  int
  ReadPrimaryElement(vtkXMLDataElement * primary) override
  {
    for (std::vector<vtkXMLDataElement *> pending{ primary }; !pending.empty();)
    {
      vtkXMLDataElement & element = *pending.back();
      pending.pop_back();
      for (int i = 0; i < element.GetNumberOfNestedElements(); ++i)
      {
        pending.push_back(element.GetNestedElement(i));
      }
      for (int i = 0; i < element.GetNumberOfAttributes(); ++i)
      {
        const std::string  name = element.GetAttributeName(i);
        const std::int64_t most = name == "NumberOfComponents" ? UINT16_MAX : UINT32_MAX;
        const std::int64_t count = ToNumber<std::int64_t>(element.GetAttributeValue(i)).value_or(-1);
        if (StartsWith(name, "NumberOf") && (count < 0 || count > most))
        {
          RefuseDamaged("its " + name + " is out of range");
        }
      }
    }
    return TReader::ReadPrimaryElement(primary);
  }

  /** VTK's own report of a short array looks into the point data, and crashes if there is none. */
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

/** Reads a file with one of VTK's readers, and returns its output. Throws Error if the reader reports a fault. */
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

/** Throws Error if the `bytes` of a legacy file promise more values than they have room for. VTK would reserve and
 * clear memory for them all. */
void
RequireLegacyCounts(std::string_view bytes);

/** Throws Error if a legacy file's lists of cells do not hold what their counts say. VTK would follow them past their
 * ends. `body` is what comes after the header, and `isText` says that it is ASCII rather than binary. */
void
RequireLegacyCells(const std::string & path, std::string_view body, bool isText);

/** Throws Error if the `bytes` of an XML file lack its last tag. VTK would read what there is, and say nothing. */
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
