"""Runs every sh, python and cpp block of the manual, page by page, in a folder that holds only the examples' inputs.

It does the same for what the users of each release wrote, which Testing/Releases holds frozen.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import textwrap
from functools import cache
from typing import NamedTuple

import pytest

from support import BUILD, ROOT

RELEASES = ROOT / "Testing/Releases"
# The start of the SHA-256 of what is frozen: each release's folder, and the file that pins its functions.
DIGESTS = {
    "5e1dbe9": "ee88354caab38b4b",
    "931ca1a": "e323286cc6a2e2c9",
    "Functions/5e1dbe9.cxx": "c9c6e4f5449e2d83",
    "Functions/931ca1a.cxx": "53f8f29e51f47179",
}
RELEASE_NAMES = sorted(path.parent.name for path in RELEASES.glob("*/manual"))
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PROJECT = """cmake_minimum_required(VERSION 3.21)
project(Manual LANGUAGES C CXX)
find_package(DexelMorphology REQUIRED)
find_package(ITK REQUIRED COMPONENTS ITKIONRRD)
include(${ITK_USE_FILE})
find_package(VTK REQUIRED COMPONENTS IOGeometry)
add_executable(manual manual.cxx)
target_link_libraries(manual PRIVATE DexelMorphology::DexelMorphology ${ITK_LIBRARIES} VTK::IOGeometry)
"""


class Block(NamedTuple):
    page: str
    line: int
    language: str
    code: str

    @property
    def name(self):
        return re.sub(r"\W", "_", f"block_{self.page}_{self.line}")


def read_example(path):
    """Returns an example's source with its own headers pasted in, so that each release keeps its own copy of them."""

    def paste(match):
        header = path.with_name(match[1])
        if not header.exists():
            return match[0]
        # A later release may have a header with the same include guard.
        return f"{header.read_text(encoding='utf-8')}#undef {header.stem}_h"

    return re.sub(r'^#include "(.*)"$', paste, path.read_text(encoding="utf-8"), flags=re.MULTILINE)


def read_blocks():
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(RELEASES.glob("*/manual/*.md"))]:
        text = path.read_text(encoding="utf-8")
        for match in FENCE.finditer(text):
            if match[2] in ("sh", "python", "cpp"):
                line = text.count("\n", 0, match.start(3)) + 1
                yield Block(str(path.relative_to(ROOT)), line, match[2], textwrap.dedent(match[3]))
    for path in sorted(RELEASES.glob("*/examples/*.cxx")):
        yield Block(str(path.relative_to(ROOT)), 1, "program", read_example(path))


BLOCKS = list(read_blocks())
# A release's MakePhantom is left out here, because it is run to make the inputs of that release's other pages.
PAGES = sorted({block.page for block in BLOCKS if not block.page.endswith("/MakePhantom.cxx")})


def run(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}"


def as_program(blocks):
    """One unit for all, since ITK's headers are slow to compile. Its argument names the block to run."""
    include = re.compile(r"^#include.*$", re.MULTILINE)
    parts = ["#include <string>", *dict.fromkeys(line for block in blocks for line in include.findall(block.code))]
    for block in blocks:
        body = include.sub("", block.code)
        if block.language == "cpp" and "int main(" not in body:
            body = f"int main()\n{{{body}\n}}"
        # In a namespace, main is a function like any other, and must return.
        body = re.sub(r"\n\}(?=\ncatch|\s*\Z)", "return 0;\n}", body)
        parts.append(f'namespace {block.name} {{\n#line {block.line} "{block.page}"\n{body}\n}}')
    parts.append("int Call(int (*run)(), char **) { return run(); }")
    parts.append("int Call(int (*run)(int, char **), char ** argv) { return run(1, argv); }")
    calls = [f'if (std::string(argv[1]) == "{block.name}") return Call({block.name}::main, argv);' for block in blocks]
    return "\n".join([*parts, "int main(int, char ** argv)\n{", *calls, "return 1;\n}\n"])


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", prefix)
    return prefix


@pytest.fixture(scope="module")
def cpp_program(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cpp")
    (folder / "manual.cxx").write_text(as_program([block for block in BLOCKS if block.language in ("cpp", "program")]))
    (folder / "CMakeLists.txt").write_text(PROJECT)
    run("cmake", "-S", folder, "-B", folder / "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={installed}")
    run("cmake", "--build", folder / "build")
    return folder / "build/manual"


def test_the_installed_package_is_found_after_all_of_itk(installed, tmp_path):
    recipe = next(match[3] for match in FENCE.finditer((ROOT / "docs/itk.md").read_text()) if match[2] == "cmake")
    recipe = re.sub(r".*FetchContent.*\n", "", recipe).replace("target_link", "add_executable(mine a.cxx)\ntarget_link")
    (tmp_path / "CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.21)\n" + recipe)
    (tmp_path / "a.cxx").touch()
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={installed}")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory, request):
    """Gives the folder of inputs for a page: today's, or those of its release."""

    @cache
    def make(release):
        folder = tmp_path_factory.mktemp("inputs")
        if release is None:
            run(BUILD / "bin/MakePhantom", cwd=folder)
        else:
            maker = next(block for block in BLOCKS if block.page.endswith(f"{release}/examples/MakePhantom.cxx"))
            run(request.getfixturevalue("cpp_program"), maker.name, cwd=folder)
        shutil.copytree(RELEASES / release / "plans" if release else ROOT / "docs/examples", folder, dirs_exist_ok=True)
        return folder

    return lambda page: make(next((release for release in RELEASE_NAMES if release in page), None))


@pytest.mark.parametrize("name", [*RELEASE_NAMES, *(f"Functions/{release}.cxx" for release in RELEASE_NAMES)])
def test_release_is_as_it_was_frozen(name):
    paths = sorted(path for path in (RELEASES / name, *(RELEASES / name).rglob("*")) if path.is_file())
    assert hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16] == DIGESTS[name]


@pytest.mark.filterwarnings("default::dexelmorph.DexelWarning")
@pytest.mark.parametrize("page", PAGES)
def test_page_runs(page, inputs, installed, tmp_path, monkeypatch, request):
    shutil.copytree(inputs(page), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{installed}/bin{os.pathsep}{sys.prefix}/bin", prepend=os.pathsep)
    variables = {"__name__": "__main__"}
    for block in (block for block in BLOCKS if block.page == page):
        if block.language == "sh":
            run("bash", "-e", "-o", "pipefail", "-c", block.code)
        elif block.language == "python":
            exec(compile("\n" * (block.line - 1) + block.code, ROOT / page, "exec"), variables)
        else:
            run(request.getfixturevalue("cpp_program"), block.name)
