// Every public function of release 931ca1a, pinned by its address; dexelPin.h says what that catches. The functions
// that the filters only inherit from ITK are left out. This file is frozen, like the rest of the release.
#include "dexelPin.h"

#include <dexelContext.h>
#include <dexelEnums.h>
#include <dexelExport.h>
#include <dexelGrid.h>
#include <dexelGuide.h>
#include <dexelGuidePictures.h>
#include <dexelGuidePlan.h>
#include <dexelLabels.h>
#include <dexelMesh.h>
#include <dexelMeshPieces.h>
#include <dexelMorphology.h>
#include <dexelPieces.h>
#include <dexelPixels.h>
#include <dexelShape.h>
#include <dexelSolid.h>
#include <dexelSurfaces.h>
#include <itkDexelBooleanFilter.h>
#include <itkDexelClosingImageFilter.h>
#include <itkDexelDilateImageFilter.h>
#include <itkDexelErodeImageFilter.h>
#include <itkDexelFillHolesFilter.h>
#include <itkDexelFillHolesImageFilter.h>
#include <itkDexelImage.h>
#include <itkDexelImageFilterBase.h>
#include <itkDexelImageSource.h>
#include <itkDexelIslandsFilter.h>
#include <itkDexelIslandsImageFilter.h>
#include <itkDexelLabelOptions.h>
#include <itkDexelMorphologyFilter.h>
#include <itkDexelMorphologyOptions.h>
#include <itkDexelOpeningImageFilter.h>
#include <itkDexelPiecesFilterBase.h>
#include <itkDexelPiecesImageFilterBase.h>
#include <itkDexelPiecesOptions.h>
#include <itkDexelPipelineStep.h>
#include <itkDexelShellImageFilter.h>
#include <itkDexelToImageFilter.h>
#include <itkDexelToPolyDataFilter.h>
#include <itkImageToDexelFilter.h>
#include <itkPolyDataToDexelFilter.h>

namespace
{
using namespace dexel;
using itk::DexelImage;
using Image = itk::Image<unsigned char, 3>;

void
PinFunctions()
{
  pin::OverloadedFunction<bool(const Box &, const Box &)>(&dexel::operator==);
  pin::OverloadedFunction<bool(const Box &, const Box &)>(&dexel::operator!=);
  pin::Function<std::int64_t(const Box &)>(&dexel::CountVoxels);
  pin::Function<Box(const Box &, const Box &)>(&dexel::Enclose);
  pin::Function<Box(const Box &, const Box &)>(&dexel::Overlap);
  pin::Function<Vector(const Grid &, const Vector &)>(&dexel::ToPoint);
  pin::Function<void(const Grid &, const Grid &)>(&dexel::RequireSameVoxels);
  pin::OverloadedFunction<void(const Grid &)>(&dexel::RequireValid);
  pin::OverloadedFunction<void(const Morphology &)>(&dexel::RequireValid);
  pin::OverloadedFunction<void(const Mesh &)>(&dexel::RequireValid);
  pin::OverloadedFunction<void(const GuidePlan &)>(&dexel::RequireValid);
  pin::OverloadedFunction<void(const Islands &)>(&dexel::RequireValid);
  pin::OverloadedFunction<void(const Holes &)>(&dexel::RequireValid);
  pin::Function<PixelType()>(&dexel::PixelTypeOf<float>);
  pin::Function<std::size_t(PixelType)>(&dexel::SizeOf);
  pin::Function<Labels(const ConstPixels &, const Grid &, Negatives, const Context &)>(&dexel::Labels::FromPixels);
  pin::Function<Labels(const ConstPixels &, const Grid &, double, double, const Context &)>(
    &dexel::Labels::FromThreshold);
  pin::Function<Shape(double)>(&dexel::Shape::Ball);
  pin::Function<Shape(const Vector &)>(&dexel::Shape::Ellipsoid);
  pin::Function<Shape(const Margins &)>(&dexel::Shape::FromMargins);
  pin::Function<Labels(const Labels &, const Context &)>(&dexel::Complement);
  pin::OverloadedFunction<Labels(const Labels &, const Labels &, Boolean, const Context &)>(&dexel::Combine);
  pin::OverloadedFunction<Solid(const Solid &, const Solid &, Boolean, const Context &)>(&dexel::Combine);
  pin::OverloadedFunction<Mesh(const Mesh &, const Mesh &, Boolean, double, const Context &)>(&dexel::Combine);
  pin::OverloadedFunction<Solid(const Solid &, const Mesh &, Boolean, const Context &)>(&dexel::Combine);
  pin::OverloadedFunction<Labels(const Labels &, const Morphology &, const Context &)>(&dexel::Apply);
  pin::OverloadedFunction<Labels(const Labels &, const Morphology &, const Box &, const Context &)>(&dexel::Apply);
  pin::OverloadedFunction<Solid(const Solid &, const Morphology &, const Context &)>(&dexel::Apply);
  pin::OverloadedFunction<Mesh(const Mesh &, const Morphology &, double, const Context &)>(&dexel::Apply);
  pin::Function<Labels(const ConstPixels &, const Grid &, const Morphology &, const Box &, const Context &)>(
    &dexel::ApplyToPixels);
  pin::Function<Box(const Grid &, const Morphology &, const Box &)>(&dexel::RequiredInput);
  pin::OverloadedFunction<Box(const Labels &, const Morphology &)>(&dexel::PaddedBox);
  pin::OverloadedFunction<Box(const Grid &, const Morphology &)>(&dexel::PaddedBox);
  pin::Function<Mesh(const Mesh &, double, const Context &)>(&dexel::Decimate);
  pin::OverloadedFunction<double(const Mesh &, const Morphology &)>(&dexel::DefaultSpacing);
  pin::OverloadedFunction<double(const Labels &, const Morphology &)>(&dexel::DefaultSpacing);
  pin::OverloadedFunction<double(const Mesh &, const Mesh &)>(&dexel::DefaultSpacing);
  pin::OverloadedFunction<double(const Mesh &, const Mesh &, Boolean)>(&dexel::DefaultSpacing);
  pin::OverloadedFunction<double(const GuidePlan &)>(&dexel::DefaultSpacing);
  pin::Function<Solid(const Mesh &, double, const Context &)>(&dexel::ToSolid);
  pin::OverloadedFunction<Mesh(const Solid &, const Context &)>(&dexel::ToMesh);
  pin::OverloadedFunction<Mesh(const Labels &, const Context &)>(&dexel::ToMesh);
  pin::OverloadedFunction<Labels(const Mesh &, const Grid &, const Context &)>(&dexel::ToLabels);
  pin::OverloadedFunction<Labels(const Mesh &, double, const Context &)>(&dexel::ToLabels);
  pin::Function<Mesh(const Labels &, const Morphology &, double, const Context &)>(&dexel::ApplyToSurface);
  pin::Function<Mesh(const Mesh &, double, double, const Context &)>(&dexel::Thicken);
  pin::Function<Mesh(const Mesh &, const Vector &, double, const Context &)>(&dexel::BlockOut);
  pin::OverloadedFunction<Guide(const Mesh &, const GuidePlan &, const Context &)>(&dexel::MakeGuide);
  pin::OverloadedFunction<Guide(const Labels &, const GuidePlan &, const Context &)>(&dexel::MakeGuide);
  pin::Function<GuidePlan(const std::string &, const std::string &)>(&dexel::ParseGuidePlan);
  pin::Function<GuidePlan(const std::string &)>(&dexel::ReadGuidePlan);
  pin::OverloadedFunction<Labels(const Labels &, const Islands &, const Context &)>(&dexel::RemoveIslands);
  pin::OverloadedFunction<Mesh(const Mesh &, const Islands &, const Context &)>(&dexel::RemoveIslands);
  pin::OverloadedFunction<Solid(const Solid &, const Islands &, const Context &)>(&dexel::RemoveIslands);
  pin::OverloadedFunction<Labels(const Labels &, const Holes &, const Context &)>(&dexel::FillHoles);
  pin::OverloadedFunction<Mesh(const Mesh &, const Holes &, const Context &)>(&dexel::FillHoles);
  pin::OverloadedFunction<Solid(const Solid &, const Holes &, const Context &)>(&dexel::FillHoles);
  pin::Function<Mesh(const Mesh &, const std::vector<DrainHole> &, double, const Context &)>(&dexel::Drain);
  pin::OverloadedFunction<std::string(const GuideReport &)>(&dexel::ToJson);
  pin::OverloadedFunction<std::string(const GuidePlan &)>(&dexel::ToJson);
  pin::Function<Mesh(const Labels &, const GuidePlan &, const Context &)>(&dexel::ToAnatomy);
  pin::Function<void(GuidePlan &, const Labels &, const Context &)>(&dexel::MeshKeepOuts);
  pin::Function<void(Guide &, const Labels &, const std::map<Label, std::string> &, const Context &)>(
    &dexel::NoteOverlaps);
  pin::Function<Vector(const Mesh &, const GuidePlan &, const Context &)>(&dexel::ProposeInsertion);
  pin::Function<std::string(const Guide &, const Mesh &, const Context &)>(&dexel::ToPng);
  pin::Function<std::string(const Guide &, const Mesh &, const Context &)>(&dexel::ToHtml);
  pin::Function<std::vector<double>(const Mesh &, const Vector &, double, const Context &)>(&dexel::MeasureUndercuts);
  pin::Function<double(const GuidePlan &)>(&dexel::MinWallOf);
  pin::Function<void(GuidePlan &, const std::function<Mesh(const std::string &)> &)>(&dexel::ReadMeshes);
  pin::Function<Vector &(Sleeve &)>(&dexel::get<0, Sleeve &>);
  pin::Function<MeshSummary(const Mesh &, const Context &)>(&dexel::Inspect);
}

void
PinMethods()
{
  pin::Method<Labels, void(const Pixels &, Buffer, const Context &) const>(&Labels::ToPixels);
  pin::Method<Labels, const Grid &() const>(&Labels::GetGrid);
  pin::Method<Labels, PixelType() const>(&Labels::GetPixelType);
  pin::Method<Labels, std::vector<LabelRun>(std::int64_t, std::int64_t) const>(&Labels::GetRuns);
  pin::Method<Labels, Labels(const Box &, const Context &) const>(&Labels::Reframe);
  pin::Method<Labels, Labels(const std::vector<Label> &, const Context &) const>(&Labels::Select);
  pin::Method<Labels, Labels(Label, const Context &) const>(&Labels::Merge);
  pin::Method<Shape, Radii(const Grid &, const Context &) const>(&Shape::Resolve);
  pin::Method<Solid, const Grid &() const>(&Solid::GetGrid);
  pin::Method<Solid, bool() const>(&Solid::IsEmpty);
  pin::Method<Solid, double() const>(&Solid::GetVolume);
  pin::Method<Solid, Labels(const Context &) const>(&Solid::ToLabels);
  pin::Method<GuideDrafter, Guide(const GuidePlan &, double, const Context &)>(&GuideDrafter::Draft);
  pin::OverloadedMethod<GuideDrafter, GuideDrafter &(GuideDrafter &&)>(&GuideDrafter::operator=);
  pin::OverloadedMethod<Labels, std::vector<LabelSummary>() const>(&Labels::Summarize);
  pin::OverloadedMethod<Labels, std::vector<LabelSummary>(const Context &) const>(&Labels::Summarize);
}

/** An address says nothing of default arguments, so these calls leave them all out. They are never made. */
void
LeaveOutDefaultArguments()
{
  const ConstPixels input;
  const Pixels      output;
  const Grid        grid;
  const Morphology  morphology;
  const Labels      labels;
  const Solid       solid;
  const Mesh        mesh;
  GuidePlan         plan;
  Guide             guide;

  (void)Labels::FromPixels(input, grid);
  (void)Labels::FromThreshold(input, grid, 0, 1);
  (void)labels.ToPixels(output);
  (void)labels.Summarize();
  (void)labels.Reframe(grid.box);
  (void)labels.Select({ 1 });
  (void)labels.Merge();
  (void)Shape().Resolve(grid);
  (void)solid.ToLabels();
  (void)Complement(labels);
  (void)Combine(labels, labels, Boolean::Union);
  (void)Combine(solid, solid, Boolean::Union);
  (void)Combine(mesh, mesh, Boolean::Union, 1);
  (void)Apply(labels, morphology);
  (void)Apply(labels, morphology, grid.box);
  (void)Apply(solid, morphology);
  (void)Apply(mesh, morphology, 1);
  (void)ApplyToPixels(input, grid, morphology, grid.box);
  (void)Inspect(mesh);
  (void)Decimate(mesh, 1);
  (void)DefaultSpacing(mesh);
  (void)DefaultSpacing(labels);
  (void)ToSolid(mesh, 1);
  (void)ToMesh(solid);
  (void)ToMesh(labels);
  (void)ToLabels(mesh, grid);
  (void)ToLabels(mesh, 1);
  (void)ApplyToSurface(labels, morphology, 1);
  (void)Thicken(mesh, 1, 1);
  (void)BlockOut(mesh, { 0, 0, 1 }, 1);
  (void)MakeGuide(mesh, plan);
  (void)MakeGuide(labels, plan);
  (void)ParseGuidePlan("");
  (void)Combine(solid, mesh, Boolean::Union);
  (void)RemoveIslands(labels, {});
  (void)RemoveIslands(mesh, {});
  (void)RemoveIslands(solid, {});
  (void)FillHoles(labels, {});
  (void)FillHoles(mesh, {});
  (void)FillHoles(solid, {});
  (void)Drain(mesh, {}, 1);
  (void)ToAnatomy(labels, plan);
  (void)MeshKeepOuts(plan, labels);
  (void)NoteOverlaps(guide, labels);
  (void)ProposeInsertion(mesh, plan);
  (void)GuideDrafter(mesh).Draft(plan);
  (void)ToPng(guide, mesh);
  (void)ToHtml(guide, mesh);
  (void)MeasureUndercuts(mesh, { 0, 0, 1 }, 1);
  (void)itk::DexelMorphologyFilter::New()->SetRadii(1, 1);
  (void)itk::ImageToDexelFilter<Image>::New()->SetThreshold(1);
}

template <typename T>
void
PinObject()
{
  pin::Function<itk::SmartPointer<T>()>(&T::New);
  pin::Method<T, const char *() const>(&T::GetNameOfClass);
}

template <typename T>
void
PinLabelOptions()
{
  pin::Method<T, void(const std::vector<Label> &)>(&T::SetLabels);
  pin::Method<T, const std::vector<Label> &() const>(&T::GetLabels);
  pin::Method<T, void(bool)>(&T::SetBinary);
  pin::Method<T, bool() const>(&T::GetBinary);
  pin::Method<T, void()>(&T::BinaryOn);
  pin::Method<T, void()>(&T::BinaryOff);
}

template <typename T>
void
PinMorphologyOptions()
{
  PinLabelOptions<T>();
  pin::Method<T, void(double)>(&T::SetRadius);
  pin::Method<T, double() const>(&T::GetRadius);
  pin::Method<T, void(double, double, double)>(&T::SetRadii);
  pin::Method<T, void(const Margins &)>(&T::SetMargins);
  pin::Method<T, void(double)>(&T::SetFrom);
  pin::Method<T, double() const>(&T::GetFrom);
  pin::Method<T, void(double)>(&T::SetTo);
  pin::Method<T, double() const>(&T::GetTo);
  pin::Method<T, void(Border)>(&T::SetBorder);
  pin::Method<T, Border() const>(&T::GetBorder);
  pin::Method<T, void(Method)>(&T::SetMethod);
  pin::Method<T, Method() const>(&T::GetMethod);
  pin::Method<T, void(bool)>(&T::SetOverwrite);
  pin::Method<T, bool() const>(&T::GetOverwrite);
  pin::Method<T, void()>(&T::OverwriteOn);
  pin::Method<T, void()>(&T::OverwriteOff);
  pin::Method<T, void(bool)>(&T::SetPad);
  pin::Method<T, bool() const>(&T::GetPad);
  pin::Method<T, void()>(&T::PadOn);
  pin::Method<T, void()>(&T::PadOff);
}

template <typename T>
void
PinMorphologyImageFilter()
{
  PinObject<T>();
  PinMorphologyOptions<T>();
  pin::Method<T, void(const Image *)>(&T::SetMaskImage);
  pin::Method<T, const Image *() const>(&T::GetMaskImage);
}

template <typename T>
void
PinDexelSource()
{
  PinObject<T>();
  pin::OverloadedMethod<T, DexelImage *()>(&T::GetOutput);
  pin::OverloadedMethod<T, const DexelImage *() const>(&T::GetOutput);
  pin::OverloadedMethod<T, itk::DataObject::Pointer(itk::ProcessObject::DataObjectPointerArraySizeType)>(
    &T::MakeOutput);
}

/** ITK's own SetInput is an overload of it. */
template <typename T>
void
PinDexelInput()
{
  pin::OverloadedMethod<T, void(const DexelImage *)>(&T::SetInput);
  pin::Method<T, const DexelImage *() const>(&T::GetInput);
}

template <typename T>
void
PinIslandsOptions()
{
  PinLabelOptions<T>();
  pin::Method<T, void(Connectivity)>(&T::SetConnectivity);
  pin::Method<T, Connectivity() const>(&T::GetConnectivity);
  pin::Method<T, void(std::int64_t)>(&T::SetLargest);
  pin::Method<T, std::int64_t() const>(&T::GetLargest);
  pin::Method<T, void(double)>(&T::SetMinVolume);
  pin::Method<T, double() const>(&T::GetMinVolume);
}

template <typename T>
void
PinHolesOptions()
{
  PinLabelOptions<T>();
  pin::Method<T, void(Connectivity)>(&T::SetConnectivity);
  pin::Method<T, Connectivity() const>(&T::GetConnectivity);
  pin::Method<T, void(double)>(&T::SetMaxVolume);
  pin::Method<T, double() const>(&T::GetMaxVolume);
  pin::OverloadedMethod<T, void(std::optional<int>)>(&T::SetPerSlice);
  pin::Method<T, std::optional<int>() const>(&T::GetPerSlice);
}

void
PinDexelImage()
{
  PinObject<DexelImage>();
  pin::Method<DexelImage, void(const Labels &)>(&DexelImage::SetLabels);
  pin::Method<DexelImage, const Labels *() const>(&DexelImage::GetLabels);
  pin::Method<DexelImage, void(const Solid &)>(&DexelImage::SetSolid);
  pin::Method<DexelImage, const Solid *() const>(&DexelImage::GetSolid);
  pin::Method<DexelImage, const Grid &() const>(&DexelImage::GetGrid);
  pin::Method<DexelImage, void(const std::optional<Grid> &)>(&DexelImage::SetExpectedGrid);
  pin::Method<DexelImage, const std::optional<Grid> &() const>(&DexelImage::GetExpectedGrid);
  pin::Method<DexelImage, void()>(&DexelImage::Initialize);
  pin::Method<DexelImage, void(const itk::DataObject *)>(&DexelImage::CopyInformation);
  pin::Method<DexelImage, void(const itk::DataObject *)>(&DexelImage::Graft);
}

void
PinFilters()
{
  PinMorphologyImageFilter<itk::DexelDilateImageFilter<Image>>();
  PinMorphologyImageFilter<itk::DexelErodeImageFilter<Image>>();
  PinMorphologyImageFilter<itk::DexelOpeningImageFilter<Image>>();
  PinMorphologyImageFilter<itk::DexelClosingImageFilter<Image>>();
  PinMorphologyImageFilter<itk::DexelShellImageFilter<Image>>();

  using FromImage = itk::ImageToDexelFilter<Image>;
  PinDexelSource<FromImage>();
  pin::OverloadedMethod<FromImage, void(const Image *)>(&FromImage::SetInput);
  pin::Method<FromImage, const Image *() const>(&FromImage::GetInput);
  pin::Method<FromImage, void(double, double)>(&FromImage::SetThreshold);

  PinObject<itk::DexelToImageFilter<Image>>();
  PinDexelInput<itk::DexelToImageFilter<Image>>();

  using Morph = itk::DexelMorphologyFilter;
  PinDexelSource<Morph>();
  PinDexelInput<Morph>();
  PinMorphologyOptions<Morph>();
  pin::Method<Morph, void(const DexelImage *)>(&Morph::SetMaskImage);
  pin::Method<Morph, const DexelImage *() const>(&Morph::GetMaskImage);
  pin::Method<Morph, void(Operation)>(&Morph::SetOperation);
  pin::Method<Morph, Operation() const>(&Morph::GetOperation);

  using Booleans = itk::DexelBooleanFilter;
  PinDexelSource<Booleans>();
  pin::Method<Booleans, void(const DexelImage *)>(&Booleans::SetInput1);
  pin::Method<Booleans, void(const DexelImage *)>(&Booleans::SetInput2);
  pin::Method<Booleans, void(Boolean)>(&Booleans::SetOperation);
  pin::Method<Booleans, Boolean() const>(&Booleans::GetOperation);

  PinObject<itk::DexelIslandsImageFilter<Image>>();
  PinIslandsOptions<itk::DexelIslandsImageFilter<Image>>();
  PinDexelSource<itk::DexelIslandsFilter>();
  PinDexelInput<itk::DexelIslandsFilter>();
  PinIslandsOptions<itk::DexelIslandsFilter>();

  PinObject<itk::DexelFillHolesImageFilter<Image>>();
  PinHolesOptions<itk::DexelFillHolesImageFilter<Image>>();
  PinDexelSource<itk::DexelFillHolesFilter>();
  PinDexelInput<itk::DexelFillHolesFilter>();
  PinHolesOptions<itk::DexelFillHolesFilter>();
}

void
PinSurfaceFilters()
{
  using ToSurface = itk::DexelToPolyDataFilter;
  PinObject<ToSurface>();
  pin::OverloadedMethod<ToSurface, void(const DexelImage *)>(&ToSurface::SetInput);
  pin::Method<ToSurface, vtkPolyData *()>(&ToSurface::GetOutput);
  pin::Method<ToSurface, ToSurface::PolyDataObjectType *()>(&ToSurface::GetOutputObject);
  pin::Method<ToSurface, void(double)>(&ToSurface::SetTolerance);
  pin::Method<ToSurface, double() const>(&ToSurface::GetTolerance);
  pin::OverloadedMethod<ToSurface, itk::DataObject::Pointer(itk::ProcessObject::DataObjectPointerArraySizeType)>(
    &ToSurface::MakeOutput);

  using FromSurface = itk::PolyDataToDexelFilter;
  PinDexelSource<FromSurface>();
  pin::OverloadedMethod<FromSurface, void(vtkPolyData *)>(&FromSurface::SetInput);
  pin::Method<FromSurface, void(const FromSurface::PolyDataObjectType *)>(&FromSurface::SetInputObject);
  pin::Method<FromSurface, void(double)>(&FromSurface::SetSpacing);
  pin::Method<FromSurface, const std::optional<double> &() const>(&FromSurface::GetSpacing);
  pin::Method<FromSurface, void(const itk::ImageBase<3> *)>(&FromSurface::SetReferenceImage);
  pin::Method<FromSurface, const itk::ImageBase<3> *() const>(&FromSurface::GetReferenceImage);
  pin::Method<FromSurface, void()>(&FromSurface::UpdateOutputInformation);
}

} // namespace

int
main()
{
  PinFunctions();
  PinMethods();
  pin::Keep(&LeaveOutDefaultArguments);
  PinDexelImage();
  PinFilters();
  PinSurfaceFilters();
}
