// The options of the filters that dilate, erode, open, close or hollow. They are a class template that derives from its
// argument, so that the filters on images and the filter on dexels can have different bases.
#ifndef itkDexelMorphologyOptions_h
#define itkDexelMorphologyOptions_h

#include "dexelMorphology.h"
#include "itkDexelLabelOptions.h"

#include <algorithm>
#include <ostream>

namespace itk
{
/** \class DexelMorphologyOptions
 * \brief Adds the options of dexel morphology to a filter. Lengths are millimetres.
 *
 * Of SetRadius, SetRadii and SetMargins, the last one called gives the shape. Bad values are reported by Update.
 * \ingroup DexelMorphology
 */
template <typename TFilter>
class ITK_TEMPLATE_EXPORT DexelMorphologyOptions : public DexelLabelOptions<TFilter>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DexelMorphologyOptions);

  using Self = DexelMorphologyOptions;
  using Superclass = DexelLabelOptions<TFilter>;

  /** Makes the shape a ball of this radius. For a shell, it sets From to 0 and To to the radius. The default is 1. */
  void
  SetRadius(double radius)
  {
    this->SetShape(Kind::Ball, { radius, radius, radius, radius, radius, radius });
    this->Change(m_From, 0.0);
    this->Change(m_To, radius);
  }

  /** Returns the radius of the ball, or the longest length of another shape. */
  double
  GetRadius() const
  {
    return *std::max_element(m_Lengths.begin(), m_Lengths.end());
  }

  /** Makes the shape an ellipsoid that has these radii along the image's axes. Any of them may be zero. */
  void
  SetRadii(double x, double y, double z = 0)
  {
    this->SetShape(Kind::Ellipsoid, { x, y, z, 0, 0, 0 });
  }

  /** Makes the shape reach a given distance toward each side of the patient. Between three sides it is an eighth of an
   * ellipsoid. */
  void
  SetMargins(const dexel::Margins & m)
  {
    this->SetShape(Kind::Margins, { m.left, m.right, m.anterior, m.posterior, m.superior, m.inferior });
  }

  /** Sets the inner face of a shell, as its distance outside the surface. A negative distance lies inside. */
  virtual void
  SetFrom(double from)
  {
    this->Change(m_From, from);
    this->Change(m_OffsetsLast, true);
  }
  itkGetConstMacro(From, double);
  /** Sets the outer face of a shell in the same way. It must be greater than From. */
  virtual void
  SetTo(double to)
  {
    this->Change(m_To, to);
    this->Change(m_OffsetsLast, true);
  }
  itkGetConstMacro(To, double);

  /** Says what erosion and opening take the outside of the image to be. By default it is foreground, so that nothing
   * shrinks from the edge. */
  void
  SetBorder(dexel::Border border)
  {
    this->Change(m_Border, border);
  }
  itkGetConstMacro(Border, dexel::Border);

  /** Chooses the algorithm. Every method gives the same result, and the default is the fastest. */
  void
  SetMethod(dexel::Method method)
  {
    this->Change(m_Method, method);
  }
  itkGetConstMacro(Method, dexel::Method);

  /** Measure::Surface measures from each label's smooth surface, and not from the centres of its voxels. The margin is
   * then right on average, also across thick slices. The filter needs its whole input for that. */
  void
  SetMeasure(dexel::Measure measure)
  {
    this->Change(m_Measure, measure);
  }
  itkGetConstMacro(Measure, dexel::Measure);

  /** Rounding::Outward changes every voxel that the margin enters, so that no side gets less than was asked. It is for
   * dilations, erosions and shells, and needs the whole input. */
  void
  SetRounding(dexel::Rounding rounding)
  {
    this->Change(m_Rounding, rounding);
  }
  itkGetConstMacro(Rounding, dexel::Rounding);

  /** If this is on, the chosen labels may grow over the other labels, and not only over the background. */
  itkSetMacro(Overwrite, bool);
  itkGetConstMacro(Overwrite, bool);
  itkBooleanMacro(Overwrite);

  /** Adds the reach of the growth to each side of the output's region, so that nothing is cut off. Voxels keep their
   * indices, so the region starts below the input's. */
  itkSetMacro(Pad, bool);
  itkGetConstMacro(Pad, bool);
  itkBooleanMacro(Pad);

protected:
  DexelMorphologyOptions() = default;

  /** Returns the options as the library takes them. Throws dexel::Error for a bad one. */
  dexel::Morphology
  MakeMorphology(dexel::Operation operation) const
  {
    dexel::Morphology morphology;
    morphology.operation = operation;
    // A shell ignores a shape that was set before its two faces were.
    const bool shaped = operation != dexel::Operation::Shell || !m_OffsetsLast;
    if (shaped)
    {
      morphology.shape = this->MakeShape();
    }
    morphology.from = m_From;
    morphology.to = m_To;
    morphology.border = m_Border;
    morphology.method = m_Method;
    morphology.labels = this->GetLabels();
    morphology.binary = this->GetBinary();
    morphology.overwrite = m_Overwrite;
    if (operation == dexel::Operation::Shell && shaped && m_Kind != Kind::Ball)
    {
      throw dexel::Error("a shell takes no radii or margins; use SetFrom and SetTo");
    }
    dexel::RequireValid(morphology);
    return morphology;
  }

  /** Returns the options as a step of the pipeline. Throws dexel::Error for a bad one. */
  dexel::detail::Step
  MakeStep(dexel::Operation operation) const
  {
    dexel::detail::Step step = this->StartStep(dexel::detail::NameOffset(operation));
    step.morphology = this->MakeMorphology(operation);
    step.measure = m_Measure;
    step.rounding = m_Rounding;
    RequireValidStep(step);
    return step;
  }

  /** Gives a note if a shell's offsets were set in place of a radius, which would leave the default radius. */
  void
  NoteIgnored(dexel::Operation operation, const dexel::Context & context) const
  {
    if (m_OffsetsLast && !m_ShapeGiven && operation != dexel::Operation::Shell)
    {
      dexel::Message note("option-not-applicable");
      note.AppendWords("SetFrom and SetTo are for a shell, and have no effect here; use SetRadius");
      context.message(note);
    }
  }

  /** Gives a note if a shape was set although a radius map replaces it. */
  void
  NoteReplacedShape(const dexel::Context & context) const
  {
    if (m_ShapeGiven && this->GetRadius() > 0)
    {
      dexel::Message note("option-not-applicable");
      note.AppendWords(
        "the radius map gives each voxel its radius, so SetRadius, SetRadii and SetMargins have no effect");
      context.message(note);
    }
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    if (m_Kind == Kind::Margins)
    {
      os << indent << "Margins (L R A P S I):";
    }
    else
    {
      os << indent << (m_Kind == Kind::Ball ? "Radius:" : "Radii:");
    }
    std::for_each_n(m_Lengths.begin(), static_cast<int>(m_Kind), [&](double length) { os << ' ' << length; });
    os << '\n';
    os << indent << "From: " << m_From << '\n'
       << indent << "To: " << m_To << '\n'
       << indent << "Border: " << (m_Border == dexel::Border::Foreground ? "Foreground" : "Background") << '\n'
       << indent << "Method: " << (m_Method == dexel::Method::Auto ? "Auto" : "PowerDiagram") << '\n'
       << indent << "Measure: " << (m_Measure == dexel::Measure::Surface ? "Surface" : "Voxels") << '\n'
       << indent << "Rounding: " << (m_Rounding == dexel::Rounding::Outward ? "Outward" : "Nearest") << '\n'
       << indent << "Overwrite: " << (m_Overwrite ? "On" : "Off") << '\n'
       << indent << "Pad: " << (m_Pad ? "On" : "Off") << '\n';
  }

private:
  /** Each value is the number of lengths that give the shape. */
  enum class Kind
  {
    Ball = 1,
    Ellipsoid = 3,
    Margins = 6
  };
  using Lengths = std::array<double, 6>;

  dexel::Shape
  MakeShape() const
  {
    const Lengths & lengths = m_Lengths;
    if (m_Kind == Kind::Margins)
    {
      return dexel::Shape::FromMargins({ lengths[0], lengths[1], lengths[2], lengths[3], lengths[4], lengths[5] });
    }
    return dexel::Shape::Ellipsoid({ lengths[0], lengths[1], lengths[2] });
  }

  void
  SetShape(Kind kind, const Lengths & lengths)
  {
    this->Change(m_Kind, kind);
    this->Change(m_Lengths, lengths);
    this->Change(m_OffsetsLast, false);
    m_ShapeGiven = true;
  }

  Kind            m_Kind = Kind::Ball;
  Lengths         m_Lengths{ 1, 1, 1, 1, 1, 1 };
  double          m_From = 0;
  double          m_To = 1;
  dexel::Border   m_Border = dexel::Border::Foreground;
  dexel::Method   m_Method = dexel::Method::Auto;
  dexel::Measure  m_Measure = dexel::Measure::Auto;
  dexel::Rounding m_Rounding = dexel::Rounding::Nearest;

  /** Whether SetFrom or SetTo was called after the shape was last set. */
  bool m_OffsetsLast = false;

  /** Whether the shape was ever set. */
  bool m_ShapeGiven = false;

  bool m_Overwrite = false;
  bool m_Pad = false;
};
} // namespace itk

#endif
