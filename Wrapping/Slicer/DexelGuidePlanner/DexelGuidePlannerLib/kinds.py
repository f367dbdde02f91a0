"""The kinds of part that a plan can have, and the settings of each. The panel builds its forms from these tables.

The keys of kinds and settings are those of the plan's JSON (docs/guide-plan.md). Saved scenes hold them, so they must
stay.
"""

from typing import Any, NamedTuple

from DexelSupport import tr as _

MODEL, SEGMENTATION, VOLUME = "vtkMRMLModelNode", "vtkMRMLSegmentationNode", "vtkMRMLScalarVolumeNode"
MARKUP, LINE, POINTS = "vtkMRMLMarkupsNode", "vtkMRMLMarkupsLineNode", "vtkMRMLMarkupsFiducialNode"

# Red, green and blue. Red itself is kept for a tool that has a finding.
Colour = tuple[float, float, float]
GREEN, VIOLET, TEAL, YELLOW, WHITE = (0.15, 0.8, 0.3), (0.65, 0.4, 1.0), (0.0, 0.7, 0.75), (1, 0.8, 0.1), (1, 1, 1)
PINK = 1, 0.6, 0.8


class Setting(NamedTuple):
    """One control of a form: a number, or a check box if the default is a bool, or a line of text if it is a str.

    key: The name in the plan's JSON. A dot stands for a nested object, as in "seat.bore".
    default: The first value. None, or an empty text, means that the setting is left out of the plan.
    tip: The tooltip.
    unset: The text that the control shows while the number is left out. The user enters `least` to leave it out.
    rare: Whether the control is folded away.
    since: The first version of the plan that has the setting.
    least, most, step, unit: The range of a number, the step of its arrows and the text that follows it.
    """

    key: str
    label: str
    default: float | bool | str | None
    tip: str
    unset: str = ""
    rare: bool = False
    since: int = 1
    least: float = 0
    most: float = 1000
    step: float = 0.1
    unit: str = _(" mm")


class Kind(NamedTuple):
    """A kind of part, such as a sleeve.

    label: The name that the user sees.
    tip: What the part is, and how to place it.
    handling: How to move it once it is placed.
    classes: The classes of node that can stand for the part. A newly drawn part gets the first.
    since: The first version of the plan that has the kind.
    """

    label: str
    tip: str
    handling: str
    classes: tuple[str, ...]
    settings: tuple[Setting, ...] = ()
    colour: Colour = WHITE
    since: int = 1


def defaults(settings: tuple[Setting, ...]) -> dict[str, Any]:
    """Returns the first value of each setting, by its key."""
    return {setting.key: setting.default for setting in settings}


def _rare(*settings: Setting) -> tuple[Setting, ...]:
    return tuple(setting._replace(rare=True) for setting in settings)


_AUTOMATIC, _NONE = _("Automatic"), _("None")

# The settings of the guide as a whole, by the step of the work at which the panel shows them.
CASE = (Setting("case", _("Case"), "", _("A text for the top of the report."), since=2),)
SIZES = (
    Setting("clearance", _("Gap to the anatomy"), 0.3, _("The clearance between the anatomy and the guide.")),
    Setting("thickness", _("Guide thickness"), 3.0, _("The thickness of the guide over its pads.")),
    *_rare(
        Setting("fit", _("Printer allowance"), 0.0, _("Added to each hole's diameter, and to each slot's width.")),
        Setting("min_wall", _("Thinnest wall"), None, _("Nothing is thinner; 0 is no limit."), _AUTOMATIC, least=-0.1),
        Setting("spacing", _("Resolution"), None, _("The distance between the rays that sample it."), _AUTOMATIC),
        Setting("tolerance", _("Surface tolerance"), 0.01, _("How far the surface may move for fewer triangles.")),
    ),
)
LIMITS = _rare(
    Setting("max_play", _("Most play allowed"), 2.0, _("How far a tool may shift as the guide rocks."), since=2),
    Setting(
        "scan_error", _("Scan error"), None, _("Lower bumps do not hold the guide."), _AUTOMATIC, since=2, least=-0.1
    ),
)
BODY = *CASE, *SIZES, *LIMITS

SCAN = (
    Setting("refine", _("Refine the surface from the CT"), False, _("The guide rests on the edge in the CT's values.")),
    Setting(
        "level",
        _("CT value at the bone's edge"),
        400.0,
        _("Choose it halfway between the values of the bone and of the tissue beside it."),
        least=-1e5,
        most=1e5,
        step=50,
        unit="",
    ),
)

# The settings that change what is shown, and not the guide.
VIEW = (
    Setting("see_through", _("See through the anatomy"), True, _("Shows the tools and nerves inside it.")),
    Setting("guide", _("Show the guide"), True, _("Shows the guide, or its draft.")),
    Setting("undercuts", _("Colour undercuts"), False, _("Yellow, then red at 2 mm. The guide cannot rest there.")),
    *_rare(Setting("follow", _("Draft at each change"), True, _("A coarse guide and its findings follow the mouse."))),
)

# The settings that sleeves and slots share. The stop is the top face of a tool, against which the drill or saw stops.
# A tool's name, its depth and a slot's length are kept by its markup; see tools.py.
_NAME = Setting("name", _("Name"), "", _("What the report calls it. Each tool needs its own."))
_DEPTH = Setting("depth", _("Depth"), 10.0, _("How far the tool goes past its entry."), least=0.1, step=0.5)
_HEIGHT = Setting("height", _("Stop height"), 6.0, _("From the entry back to the top, where the tool stops."), step=0.5)
_THROUGH = Setting("through", _("Goes right through"), False, _("It is meant to come out on the far side."), since=2)
_WALL = Setting("wall", _("Wall thickness"), 2.0, _("The thickness of the wall around the hole or slot."))
_SNAP = Setting("snap", _("Snap the entry"), False, _("Moves the entry along the tool's axis onto the anatomy."))

_SLEEVE = (
    _NAME,
    _DEPTH,
    Setting("bore", _("Hole diameter"), 2.2, _("The diameter of the hole that leads the drill.")),
    _HEIGHT,
    Setting("implant.diameter", _("Implant diameter"), None, _("If it is wider than the drill."), _NONE, since=2),
    _THROUGH,
    *_rare(
        Setting("implant.length", _("Implant length"), None, _("From the entry."), _("As the depth"), since=2),
        Setting("drill", _("Drill diameter"), None, _("A thinner drill can tilt."), _("As the hole"), since=2),
        Setting("seat.bore", _("Metal sleeve diameter"), None, _("The outside of a sleeve to press in."), _NONE),
        Setting("seat.height", _("Metal sleeve height"), 4.0, _("From the stop down to the shoulder that bears it.")),
        Setting("handpiece", _("Handpiece diameter"), None, _("Kept free above the stop."), _("Not checked"), since=2),
        _WALL,
        _SNAP,
    ),
)
_SLOT = (
    _NAME,
    _DEPTH,
    Setting("length", _("Slot length"), 20.0, _("Measured along the cut."), least=0.1, step=0.5),
    Setting("width", _("Slot width"), 1.0, _("The gap for the blade's thickness.")),
    _HEIGHT._replace(default=15.0),
    _THROUGH,
    *_rare(
        Setting("blade", _("Blade width"), None, _("A narrow blade can swing. 10 mm if it fits."), _AUTOMATIC, since=2),
        _WALL._replace(default=3.0),
        _SNAP,
    ),
)
_MARGIN = Setting("distance", _("Safety margin"), 2.0, _("The least distance from each tool's path."), step=0.5)

KINDS = {
    "protect": Kind(
        _("Protected"),
        _("The tools keep a margin from it. It may still bear the guide, as teeth do."),
        _("The tools keep this margin from it."),
        (MODEL, SEGMENTATION),
        (_MARGIN,),
        YELLOW,
        since=2,
    ),
    "keep_out": Kind(
        _("Keep-out"),
        _("The tools and the guide itself keep a margin from it, so it never bears the guide."),
        _("The tools and the guide itself keep this margin from it."),
        (MODEL, SEGMENTATION),
        (_MARGIN,),
        YELLOW,
    ),
    "sleeves": Kind(
        _("Drill"),
        _("Click on the anatomy where the drill goes in."),
        _("Drag the entry along the surface. Drag the tip to aim the drill and set its depth."),
        (LINE,),
        _SLEEVE,
        GREEN,
    ),
    "slots": Kind(
        _("Saw cut"),
        _("Click on the anatomy where the middle of the cut begins."),
        _("Drag a ring to turn the cut, an arrow to move it, or a dot on its edge to size it."),
        ("vtkMRMLMarkupsPlaneNode",),
        _SLOT,
        VIOLET,
    ),
    "curve": Kind(
        _("Outline pad"),
        _("Click round the patch on which the guide rests, and right-click to close the outline."),
        _("Drag a point along the surface. Ctrl-click on the outline adds a point."),
        ("vtkMRMLMarkupsClosedCurveNode",),
        colour=TEAL,
    ),
    "box": Kind(
        _("Box pad"),
        _("Click on the anatomy at the middle of the pad."),
        _("Drag an outer dot to size the box, a ring to turn it, or its middle to move it. The guide ends at the box."),
        ("vtkMRMLMarkupsROINode",),
        colour=TEAL,
    ),
    "sphere": Kind(
        _("Round pad"),
        _("Click on the anatomy at the middle of the pad."),
        _("Drag the point along the surface."),
        (POINTS,),
        (Setting("radius", _("Pad radius"), 8.0, _("The radius of the ball that holds the pad."), step=0.5),),
        TEAL,
    ),
    "bridges": Kind(
        _("Bridge"),
        _("Click from one pad to the other, and right-click to end."),
        _("Drag its points. The bar rises over the anatomy by itself."),
        ("vtkMRMLMarkupsCurveNode", LINE),
        (Setting("diameter", _("Diameter"), 6.0, _("The diameter of the bar.")),),
        TEAL,
    ),
    "windows": Kind(
        _("Window"),
        _("Click on the place that must be seen through the guide."),
        _("Drag the point along the surface."),
        (POINTS, LINE),
        (Setting("diameter", _("Diameter"), 4.0, _("The diameter of the opening.")),),
        PINK,
    ),
    "marks": Kind(
        _("Lettering"),
        _("Click on the anatomy under the place for the lettering."),
        _("Drag the point along the surface. The letters appear when the guide is made."),
        (POINTS,),
        (
            Setting("text", _("Text"), "", _("Such as the case, the side or a tool's name.")),
            Setting("height", _("Letter height"), 3.0, _("The height of a capital letter.")),
        ),
        PINK,
        since=2,
    ),
    "add": Kind(_("Added model"), _("A model that becomes part of the guide."), "", (MODEL,)),
    "cut": Kind(_("Cut model"), _("A model that is cut out of the guide."), "", (MODEL,)),
}

STRUCTURES = "protect", "keep_out"
TOOLS = "sleeves", "slots"

# The pads together make the plan's "footprint".
PADS = "curve", "box", "sphere"
