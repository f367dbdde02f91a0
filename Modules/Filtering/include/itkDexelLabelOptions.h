// The options by which every filter chooses its labels, and the macro that gives a filter the members that ITK expects.
#ifndef itkDexelLabelOptions_h
#define itkDexelLabelOptions_h

#include "dexelStep.h"
#include "itkIndent.h"
#include "itkMacro.h"

#include <ostream>

namespace itk
{

/** \class DexelLabelOptions
 * \brief Adds the choice of labels to a filter.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelLabelOptions : public TFilter
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelLabelOptions);

  using Self = DexelLabelOptions;
  using Superclass = TFilter;

  /** Chooses the labels that the filter acts on. The others stay as they are. By default it acts on all. */
  void
  SetLabels(const std::vector<dexel::Label> & labels)
  {
    this->Change(m_Labels, labels);
  }
  itkGetConstReferenceMacro(Labels, std::vector<dexel::Label>);

  /** If this is on, the chosen labels are first merged into one, which has the value 1. It is off by default. */
  itkSetMacro(Binary, bool);
  itkGetConstMacro(Binary, bool);
  itkBooleanMacro(Binary);

protected:
  DexelLabelOptions() = default;

  /** Returns a step of the pipeline that has this operation and the choice of labels. */
  dexel::detail::Step
  StartStep(const char * operation) const
  {
    return { operation, m_Labels, m_Binary };
  }

  /** Sets an option, and marks the filter as modified if that changes it. */
  template <typename T>
  void
  Change(T & option, const T & value)
  {
    if (option != value)
    {
      option = value;
      this->Modified();
    }
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Labels:";
    for (const dexel::Label label : m_Labels)
    {
      os << ' ' << label;
    }
    os << '\n' << indent << "Binary: " << (m_Binary ? "On" : "Off") << '\n';
  }

private:
  std::vector<dexel::Label> m_Labels;
  bool                      m_Binary = false;
};

} // namespace itk

/** Declares the members that ITK expects of the filter `Name`. The other arguments are its superclass. */
#define itkDexelFilterMacro(Name, ...)                                                                                 \
public:                                                                                                                \
  ITK_DISALLOW_COPY_AND_MOVE(Name);                                                                                    \
  using Self = Name; /* NOLINT(bugprone-macro-parentheses) */                                                          \
  using Superclass = __VA_ARGS__;                                                                                      \
  using Pointer = SmartPointer<Self>;                                                                                  \
  using ConstPointer = SmartPointer<const Self>;                                                                       \
  itkNewMacro(Self);                                                                                                   \
  const char * GetNameOfClass() const override                                                                         \
  {                                                                                                                    \
    return #Name;                                                                                                      \
  }                                                                                                                    \
  static_assert(true)

#endif
