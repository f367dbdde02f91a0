"""Builds the manual as a website with Sphinx, and its C++ reference with Doxygen.

Usage: build_site.py [FOLDER]. The site goes into FOLDER/html, by default build/docs/html. The build fails on a link to
a missing file or heading, and on a page that docs/index.md does not list.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def read_version() -> str:
    """Returns the version that the project line of CMakeLists.txt gives."""
    text = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(DexelMorphology\s+VERSION ([0-9.]+)", text)[0])


def make_navigation(contents: str) -> str:
    """Returns the sidebar as Sphinx's directives, with a group for each section of the contents page."""
    groups = {"": ["docs/index"]}
    for section in contents.split("\n## ")[1:]:
        title = section.partition("\n")[0]
        groups[title] = [f"docs/{page}" for page in re.findall(r"^\| \[.*?\]\(([\w-]+)\.md\)", section, re.MULTILINE)]
    groups["Reference"] += ["cpp-api", "python-api", "NOTICE"]

    lines = []
    for title, pages in groups.items():
        caption = [f":caption: {title}"] if title else []
        lines += ["", "```{toctree}", ":hidden:", *caption, "", *pages, "```", ""]
    return "\n".join(lines)


def make_cpp_page(xml: Path) -> str:
    """Returns a page that links to each class and function in Doxygen's output, so that the site's search finds it."""

    def row(name: str, address: str, item: ElementTree.Element) -> str:
        words = " ".join(text for brief in item.findall("briefdescription") for text in brief.itertext()).split()
        summary = re.sub(r" (?=[.,;:])", "", " ".join(words)).replace("|", r"\|")
        return f'| <a href="cpp/{address}">`{name}`</a> | {summary} |'

    def read_classes(namespace: ElementTree.Element) -> list[str]:
        rows = {}
        for link in namespace.iterfind("compounddef/innerclass"):
            name, page = str(link.text).partition("::")[2], link.attrib["refid"]
            rows[name] = row(name, f"{page}.html", ElementTree.parse(xml / f"{page}.xml").getroot()[0])
        return [rows[name] for name in sorted(rows)]

    def read_members(namespace: ElementTree.Element, kind: str) -> list[str]:
        rows: dict[str, str] = {}
        for member in namespace.iterfind(f".//memberdef[@kind='{kind}']"):
            name = member.findtext("name", "")
            page, _, anchor = member.attrib["id"].rpartition("_1")
            if not name.startswith("operator"):
                rows.setdefault(name, row(name, f"{page}.html#{anchor}", member))
        return [rows[name] for name in sorted(rows)]

    itk, dexel = (ElementTree.parse(xml / f"namespace{name}.xml").getroot() for name in ("itk", "dexel"))
    sections = {
        "Classes in `itk`": read_classes(itk),
        "Functions in `dexel`": read_members(dexel, "function"),
        "Classes in `dexel`": read_classes(dexel),
        "Enumerations in `dexel`": read_members(dexel, "enum"),
    }
    lines = [
        "# C++ API",
        "",
        'Each name links to <a href="cpp/index.html">the full reference</a>, which is generated from the headers.',
        "An overloaded function is listed once. [The ITK filters](docs/itk.md) introduces them with examples.",
    ]
    for title, rows in sections.items():
        lines += ["", f"## {title}", "", "| Name | Summary |", "|---|---|", *rows]
    return "\n".join(lines) + "\n"


def gather_pages(source: Path, xml: Path) -> None:
    """Copies the pages and the files that they link to, in the repository's layout. The README is the home page."""
    for folder in ("docs", "Examples"):
        shutil.copytree(ROOT / folder, source / folder)
    for name in ("LICENSE", "NOTICE.md"):
        shutil.copy(ROOT / name, source)
    shutil.copy(HERE / "python-api.md", source)
    (source / "cpp-api.md").write_text(make_cpp_page(xml), encoding="utf-8")
    navigation = make_navigation((ROOT / "docs/index.md").read_text(encoding="utf-8"))
    (source / "index.md").write_text((ROOT / "README.md").read_text(encoding="utf-8") + navigation, encoding="utf-8")


def main() -> int:
    """Builds the site afresh, and returns the exit status."""
    work = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "build/docs"
    source, xml, html = work / "source", work / "xml", work / "html"
    for folder in (source, xml, html):
        shutil.rmtree(folder, ignore_errors=True)
    html.mkdir(parents=True)
    version = read_version()

    variables = {**os.environ, "DEXEL_VERSION": version, "DEXEL_SITE_WORK": str(work)}
    if subprocess.run(["doxygen", str(HERE / "Doxyfile")], cwd=ROOT, env=variables).returncode != 0:
        return 1
    gather_pages(source, xml)
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(HERE), "--doctree-dir", str(source / ".doctrees")]
    options += ["--define", f"html_title=DexelMorphology {version}"]
    if subprocess.run([sys.executable, "-m", "sphinx", *options, str(source), str(html)]).returncode != 0:
        return 1
    print(f"The manual is in {html / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
