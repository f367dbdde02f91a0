"""Holds the code's includes to the tables of docs/architecture.md."""

import re
from pathlib import Path

from support import ROOT

PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
MODULES = re.findall(r"^\| `Modules/(\w+)` \|", PAGE, re.MULTILINE)
LENT = {
    folder: {f"dexel{name}.h" for name in re.findall(r"`(\w+)`", names)}
    for folder, names in re.findall(r"^\| `(\w+/src[/\w]*)` \|.*\|(.*)\|$", PAGE, re.MULTILINE)
}
FILES = sorted(
    path.relative_to(ROOT / "Modules") for path in ROOT.glob("Modules/**/*") if path.suffix in (".h", ".cxx")
)


def folder_of(path):
    return "/".join(path.parent.parts[:3])


def includes():
    """Pairs of a file and one of our headers that it includes."""
    for path in FILES:
        for name in re.findall(r'^#\s*include "(.*)"', (ROOT / "Modules" / path).read_text(), re.MULTILINE):
            places = [Path(module, part, name) for module in (path.parts[0], *MODULES) for part in ("src", "include")]
            if header := next((place for place in places if place in FILES), None):
                yield path, header


INCLUDES = list(includes())


def test_the_page_lists_every_module_and_folder():
    assert {path.parts[0] for path in FILES} == set(MODULES)
    folders = {folder_of(path) for path in FILES}
    assert {folder for folder in folders if folder.count("/") == 2} <= set(LENT) <= folders


def test_a_module_uses_only_those_above_it():
    assert [(a, b) for a, b in INCLUDES if MODULES.index(a.parts[0]) < MODULES.index(b.parts[0])] == []


def test_a_folder_uses_only_those_above_it():
    order = list(LENT)
    listed = [(a, b) for a, b in INCLUDES if folder_of(a) in LENT and folder_of(b) in LENT]
    assert listed
    assert [(a, b) for a, b in listed if order.index(folder_of(a)) < order.index(folder_of(b))] == []


def test_other_modules_include_just_what_is_lent():
    taken = {(folder_of(b), b.name) for a, b in INCLUDES if a.parts[0] != b.parts[0] and b.parts[1] == "src"}
    assert taken == {(folder, name) for folder, names in LENT.items() for name in names}


def test_no_two_headers_define_a_type_of_one_name():
    """The linker would merge their inline functions without a word, and the program would crash."""
    owners = {}
    for path in FILES:
        text = (ROOT / "Modules" / path).read_text()
        namespace = re.search(r"^namespace ([\w:]+)", text, re.MULTILINE)
        if path.suffix == ".h" and namespace:
            for name in re.findall(r"^(?:struct|class) (?:[A-Z_]{2,} )?(\w+)(?: :.*)?$", text, re.MULTILINE):
                owners.setdefault((namespace[1], name), []).append(path.name)
    assert {name: paths for name, paths in owners.items() if len(paths) > 1} == {}
