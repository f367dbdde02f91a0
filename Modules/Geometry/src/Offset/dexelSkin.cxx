// Answers where the exact surface of an offset lies near a point. For a ball that follows from the nearest point of the
// skin. For other shapes it comes from a ShapeDrop.
#include "Offset/dexelSkin.h"

#include "Search/dexelShapeDrop.h"

namespace dexel::detail
{
namespace
{

/** Moves up to one packet of contacts to the surface that lies `radius` from the skin. A contact that is further
 * from it than `reach` gets a zero normal. */
void
TouchPacket(const Skin & skin, double radius, double reach, Contact * contacts, std::size_t count)
{
  const Bvh & tree = skin.search.GetTree();
  const auto  limit = static_cast<float>(std::pow((radius + reach) * tree.scale, 2));
  Packet      packet{};
  packet.squared.fill(-1);
  for (std::size_t lane = 0; lane < count; ++lane)
  {
    packet.Set(lane, tree.ToFrame(contacts[lane].point), limit);
  }
  skin.search.Find(packet);
  for (std::size_t lane = 0; lane < count; ++lane)
  {
    Contact &    contact = contacts[lane];
    const Vector away = (1 / tree.scale) * packet.GetAway(lane);
    const double distance = Norm(away);
    if (packet.places[lane] < 0 || distance < radius - reach)
    {
      contact.normal = {};
      continue;
    }
    const Vector face =
      Normalized(AreaVector(CornersOf(*skin.mesh, skin.mesh->triangles[tree.order[packet.places[lane]]])));
    const bool onIt = std::min(distance, radius) < Sliver * skin.pitch;
    contact.normal = onIt ? face : (1 / distance) * away;

    // Where triangles are left out, the rounded offset of an edge may be no part of the solid's surface.
    if (!skin.isWhole && std::abs(Dot(contact.normal, face)) < 1 - 1e-5)
    {
      contact.normal = {};
    }
    contact.point = contact.point - away + (onIt ? 0 : radius) * contact.normal;
  }
}

} // namespace

Skin::Skin(std::shared_ptr<const Mesh> triangles, std::vector<bool> choice, double spacing, const Task & task)
  : mesh(std::move(triangles))
  , chosen(std::move(choice))
  , isWhole(std::find(chosen.begin(), chosen.end(), false) == chosen.end())
  , pitch(spacing)
  , search(*mesh, chosen, pitch, task)
{}

std::shared_ptr<const Mesh>
AlongAxes(Mesh mesh, const Grid & grid)
{
  if (grid.axes != Grid{}.axes)
  {
    for (Vector & vertex : mesh.vertices)
    {
      vertex = { Dot(vertex, grid.axes[0]), Dot(vertex, grid.axes[1]), Dot(vertex, grid.axes[2]) };
    }
  }
  return std::make_shared<const Mesh>(std::move(mesh));
}

Surface
SurfaceOf(std::shared_ptr<const Skin> skin, const Radii & radii)
{
  if (IsBall(radii))
  {
    return [skin = std::move(skin), radius = radii.lower[0]](std::vector<Contact> & contacts, double reach) {
      for (std::size_t first = 0; first < contacts.size(); first += Packet::Size)
      {
        TouchPacket(
          *skin, radius, reach, &contacts[first], std::min<std::size_t>(Packet::Size, contacts.size() - first));
      }
    };
  }
  return [skin = std::move(skin), radii](std::vector<Contact> & contacts, double reach) {
    const ShapeDrop drop(*skin->mesh, skin->search.GetTree(), radii, skin->pitch);
    for (Contact & contact : contacts)
    {
      contact = drop.Touch(contact, reach);
    }
  };
}

Surface
SurfaceOf(const Mesh & mesh, const Grid & grid, const Task & task)
{
  const std::vector<bool> all(mesh.triangles.size(), true);
  return SurfaceOf(std::make_shared<const Skin>(AlongAxes(mesh, grid), all, grid.spacing[0], task));
}

} // namespace dexel::detail
