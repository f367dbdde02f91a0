"""Puts dexelmorph's messages into the panel's words.

Those messages speak of a plan's file: they name its keys, its items by their places, and points in LPS. The user knows
the labels of the controls, the names of the nodes, and Slicer's RAS.
"""

import re

from DexelSupport import tr as _

from .kinds import BODY, KINDS

# The keys of a plan that have no control of their own.
_KEYS = {
    "footprint": _("the pad"),
    "insertion": _("the insertion"),
    "keep_out": _("the keep-outs"),
    "protect": _('"Protect"'),
    "accept": _('"Accept"'),
    "cuts": _('"May cut"'),
    "bone": _('"Bone under the scan"'),
    "direction": _("direction"),
    "normal": _("plane"),
    "entry": _("entry"),
    "at": _("point"),
    "points": _("points"),
    "label": _("segment"),
}
_SETTINGS = (*BODY, *(setting for kind in reversed(KINDS.values()) for setting in kind.settings))
_KEYS |= {setting.key: f'"{setting.label}"' for setting in _SETTINGS}

# Patterns, and what takes the place of each. Advice about files is dropped.
_PHRASES = {
    r"its place, that no other": _("its place, and that no other"),
    r', and (whether the plan needs "space": "RAS"|check the plan\'s "space")': "",
    r" \(label \d+\)": "",
    r'which is not among its "cuts"': _('which is not ticked under "cuts"'),
    r"\bthe footprint\b": _("the pad"),
    r'less "text" or "height"': _('less "Text" or "Letter height"'),
    r"remove it, or check its code, tool and label": _('withdraw it under "Check"'),
    r'under "protect"': _('with "Protect"'),
}

# An item of the plan, such as "slots[1]", and perhaps the keys within it.
_ITEM = re.compile(r'"(\w+\[\d+\]|footprint)((?:\.[\w\[\]]+)*)"')
_PLACE = re.compile(r"LPS \(([^,()]+), ([^,()]+), ([^,()]+)\)")


def translate(message: str, titles: dict[str, str]) -> str:
    """Returns a message in the panel's words. `titles` are the user's names for the plan's items, by their places."""

    def key(match: re.Match[str]) -> str:
        return match[0] if match[1] in titles.values() else _KEYS.get(match[1], match[0])

    def item(match: re.Match[str]) -> str:
        place, inner = match[1].replace("footprint", "footprint[0]") if "[" not in match[1] else match[1], match[2][1:]
        if place not in titles:
            return match[0]
        name = f'"{titles[place]}"'
        if place.startswith("accept"):
            return str(_("The acceptance {reason}").format(reason=name))
        kind = KINDS.get(place.split("[")[0])
        labels = _KEYS | {setting.key: f'"{setting.label}"' for setting in (kind.settings if kind else ())}
        return str(_("{key} of {name}").format(key=labels[inner], name=name)) if inner in labels else name

    def place(match: re.Match[str]) -> str:
        left, posterior, superior = map(float, match.groups())
        return f"RAS ({0 - left:.1f}, {0 - posterior:.1f}, {superior:.1f})"

    for pattern, words in _PHRASES.items():
        message = re.sub(pattern, words, message)
    message = _PLACE.sub(place, re.sub(r'"([\w.]+)"', key, _ITEM.sub(item, message)))
    return message[:1].upper() + message[1:]
