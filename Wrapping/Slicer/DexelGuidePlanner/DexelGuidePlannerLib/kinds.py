"""The kinds of part that a plan can have, and the settings of each. The panel builds its forms from these tables.

The keys of kinds and settings are those of the plan's JSON (docs/guides.md). Saved scenes hold them, so they must stay.
"""

from typing import Any, NamedTuple

from DexelSupport import tr as _

MODEL, SEGMENTATION = "vtkMRMLModelNode", "vtkMRMLSegmentationNode"
LINE, POINTS = "vtkMRMLMarkupsLineNode", "vtkMRMLMarkupsFiducialNode"


class Setting(NamedTuple):
    """One control of a form: a length in millimetres, or a check box if the default is a bool.

    key: The name in the plan's JSON. A dot stands for a nested object, as in "seat.bore".
    default: The first value. None means that the length is left out of the plan.
    tip: The tooltip.
    unset: The text that the control shows while the length is left out.
    may_be_zero: Whether 0 is a real value. Otherwise the user enters 0 to leave the length out.
    """

    key: str
    label: str
    default: float | bool | None
    tip: str
    unset: str = ""
    may_be_zero: bool = False


class Kind(NamedTuple):
    """A kind of part, such as a sleeve.

    label: The name that the user sees.
    tip: A sentence that says how to draw the part.
    classes: The classes of node that can stand for the part. A newly drawn part gets the first.
    """

    label: str
    tip: str
    classes: tuple[str, ...]
    settings: tuple[Setting, ...] = ()


def defaults(settings: tuple[Setting, ...]) -> dict[str, Any]:
    """Returns the first value of each setting, by its key."""
    return {setting.key: setting.default for setting in settings}


# The settings of the guide as a whole.
BODY = (
    Setting("clearance", _("Clearance:"), 0.3, _("The gap between the anatomy and the guide.")),
    Setting("thickness", _("Thickness:"), 3.0, _("The thickness of the base.")),
    Setting("min_wall", _("Minimum wall:"), None, _("Nothing is thinner; 0 turns this off."), _("Automatic"), True),
    Setting("fit", _("Printer's fit:"), 0.0, _("Added to every bore, and to each slot's width.")),
    Setting("spacing", _("Spacing:"), None, _("The distance between the rays that sample the guide."), _("Automatic")),
    Setting("tolerance", _("Tolerance:"), 0.01, _("How far the surface may move for fewer triangles.")),
)

# The settings that sleeves and slots share. The stop is the top face of a tool, against which the drill or saw stops.
_WALL = Setting("wall", _("Wall:"), 2.0, _("The thickness of the wall around the bore or slot."))
_HEIGHT = Setting("height", _("Height:"), 6.0, _("The height of the stop, measured back from the entry."))
_DEPTH = Setting("depth", _("Depth:"), None, _("How far the tool goes past its entry."), _("Not given"))
_SNAP = Setting("snap", _("Snap the entry:"), False, _("Moves the entry along the tool's axis onto the anatomy."))

KINDS = {
    "curve": Kind(_("Outline pad"), _("A closed curve on the anatomy."), ("vtkMRMLMarkupsClosedCurveNode",)),
    "box": Kind(_("Box pad"), _("An ROI around the anatomy that bears the guide."), ("vtkMRMLMarkupsROINode",)),
    "sphere": Kind(
        _("Ball pad"),
        _("A pad about each point."),
        (POINTS,),
        (Setting("radius", _("Radius:"), 8.0, _("The radius of the ball that holds the pad.")),),
    ),
    "sleeves": Kind(
        _("Sleeve"),
        _("A line from the entry on the bone, along the drill. Its length does not set the depth."),
        (LINE,),
        (
            Setting("bore", _("Bore:"), 2.2, _("The diameter of the hole for the drill.")),
            _WALL,
            _HEIGHT,
            _DEPTH,
            Setting("seat.bore", _("Seat's bore:"), None, _("A wider bore at the top, for a metal sleeve."), _("None")),
            Setting("seat.height", _("Seat's height:"), 4.0, _("From the stop down to the seat's shoulder.")),
            _SNAP,
        ),
    ),
    "slots": Kind(
        _("Slot"),
        _("A plane whose centre is on the bone."),
        ("vtkMRMLMarkupsPlaneNode",),
        (
            Setting("width", _("Width:"), 1.0, _("The gap for the blade, measured across the cut.")),
            Setting("length", _("Length:"), 20.0, _("The length of the slot, measured along the cut.")),
            _WALL._replace(default=3.0),
            _HEIGHT._replace(default=15.0),
            _DEPTH,
            _SNAP,
            Setting(
                "own_direction",
                _("Saw along the plane's Y:"),
                False,
                _("The saw advances along the plane's second axis, and not along the insertion."),
            ),
        ),
    ),
    "bridges": Kind(
        _("Bridge"),
        _("A curve or line that joins pads."),
        ("vtkMRMLMarkupsCurveNode", LINE),
        (Setting("diameter", _("Diameter:"), 6.0, _("The diameter of the bar.")),),
    ),
    "windows": Kind(
        _("Window"),
        _("Points to see along the insertion, or a line from the point to see, onward in the direction of view."),
        (POINTS, LINE),
        (Setting("diameter", _("Diameter:"), 4.0, _("The diameter of the opening.")),),
    ),
    "keep_out": Kind(
        _("Keep-out"),
        _("A model or segments that the guide and the tools stay away from."),
        (MODEL, SEGMENTATION),
        (Setting("distance", _("Distance:"), 2.0, _("The least distance that the guide and the tools must keep.")),),
    ),
    "add": Kind(_("Added model"), _("A model that becomes part of the guide."), (MODEL,)),
    "cut": Kind(_("Cut model"), _("A model that is cut out of the guide."), (MODEL,)),
}

# The kinds that are pads. Together they make the plan's "footprint".
PADS = "curve", "box", "sphere"
