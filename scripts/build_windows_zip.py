"""Builds cadlink for Windows as one zip, with its own Python.

    python scripts/build_windows_zip.py [FOLDER]      default: dist

Runs on Linux, with micromamba and MinGW-w64. The zip gets conda-forge's Windows build of the Python version that runs
this script, and PyPI's wheels for the dependencies in pyproject.toml.
"""

import compileall
import json
import py_compile
import runpy
import shutil
import struct
import subprocess
import sys
import tomllib
import zipfile
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import windows_licences as licences

ROOT = Path(__file__).resolve().parents[1]
VERSION = runpy.run_path(str(ROOT / "cadlink/version.py"))["__version__"]
TEXTS = tomllib.loads((ROOT / "cadlink/text/windows.toml").read_text("utf-8"))
PYTHON = "{}.{}".format(*sys.version_info)
GCC, WINDRES = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"
TOOLS = {"micromamba": "conda-forge's micromamba", GCC: "Debian's gcc-mingw-w64-x86-64-win32"}
MOST_BYTES = 150 * 10**6
LONGEST_NAME = 130  # half of what Explorer can extract: the rest is for the user's folder
WINDOWS_WHEELS = ["--platform", "win_amd64", "--only-binary", ":all:"]
WINDOWS_ONLY = ["colorama"]  # pip judges markers by this machine. A test on Windows shows that no other is missing
# Of Python's conda packages. Windows 10 has a ucrt of its own.
UNUSED_PACKAGES = {"ucrt", "tk", "vcomp14", "libsqlite"}
UNUSED_LIBRARY = {"test", "idlelib", "tkinter", "turtledemo", "ensurepip", "venv", "lib2to3", "sqlite3", "__pycache__"}
UNUSED_MODULES = ("_test", "_ctypes_test", "_tkinter", "_sqlite3", "xxlimited")


def run(*line: str | Path, cwd: Path | None = None) -> None:
    done = subprocess.run(line, cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nThis failed: {' '.join(map(str, line))}")


def pip(*line: str | Path) -> None:
    run(sys.executable, "-m", "pip", *line)


def require(tools: dict[str, str]) -> None:
    if missing := [f"{name} (install {origin})" for name, origin in tools.items() if not shutil.which(name)]:
        sys.exit(f"Not on the PATH: {', '.join(missing)}.")


def fetch(work: Path) -> None:
    """Leaves a whole Windows Python in `conda`, and cadlink's wheel with all that it needs in `wheels`."""
    channel = ["--override-channels", "-c", "conda-forge"]
    run("micromamba", "create", "-y", "-p", work / "conda", "--platform", "win-64", *channel, f"python={PYTHON}")
    pip("wheel", "--no-deps", "-w", work / "own", ROOT)
    pip("download", "-d", work / "wheels", *WINDOWS_WHEELS, *(work / "own").glob("*.whl"), *WINDOWS_ONLY)


def place(file: Path) -> Path | None:
    """Where a file of a conda package goes in the zip's Python, if it is needed."""
    if file.suffix == ".dll" and file.parent in (Path(), Path("Library/bin")):
        return Path(file.name)
    if file.parts[0] == "DLLs":
        return file if file.suffix == ".pyd" and not file.name.startswith(UNUSED_MODULES) else None
    if file.parts[0] == "Lib":
        return None if (UNUSED_LIBRARY | {"site-packages"}) & set(file.parts) else file
    return file if file == Path("python.exe") else None


def add_python(conda: Path, home: Path) -> list[licences.Part]:
    parts = []
    for record in sorted(conda.glob("conda-meta/*.json")):
        package = json.loads(record.read_text("utf-8"))
        places = {file: target for file in package["files"] if (target := place(Path(file)))}
        if places and package["name"] not in UNUSED_PACKAGES:
            parts.append(licences.of_conda(record))
            for file, target in places.items():
                (home / target).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(conda / file, home / target)
    # With this file Python ignores the registry, PYTHONHOME, PYTHONPATH and the user's own packages.
    (home / f"python{PYTHON.replace('.', '')}._pth").write_text("Lib\nDLLs\nLib\\site-packages\n", "ascii")
    return parts


def add_libraries(wheels: Path, folder: Path) -> list[licences.Part]:
    pip("install", "--no-compile", "--no-deps", "--target", folder, *WINDOWS_WHEELS, *wheels.glob("*.whl"))
    for unused in [folder / "bin", folder / "share", *folder.rglob("tests")]:
        shutil.rmtree(unused, ignore_errors=True)
    for record in folder.glob("*.dist-info/direct_url.json"):  # names a folder of this machine
        record.unlink()
    return list(licences.of_wheels(folder))


def icon() -> bytes:
    """An .ico of a white portal frame on blue."""

    def colour(x: float, y: float) -> bytes:  # in sixteenths, from the bottom left
        off = abs(x - 8)
        roof = 13.5 - 0.5 * off
        frame = off < 5 and 3 < y < roof and (off > 3 or y > roof - 2.2)
        foot = 2 < off < 6 and 2 < y < 3
        return b"\xff\xff\xff" if frame or foot else b"\x9c\x5a\x1f"

    def pixel(column: int, row: int, size: int) -> bytes:
        steps = (0.25, 0.75)
        samples = [colour((column + i) * 16 / size, (row + j) * 16 / size) for i in steps for j in steps]
        return bytes(sum(channel) // 4 for channel in zip(*samples)) + b"\xff"

    sizes = (16, 32, 48, 128)
    head, body = struct.pack("<3H", 0, 1, len(sizes)), b""
    for size in sizes:
        image = struct.pack("<3I2H24x", 40, size, 2 * size, 1, 32)
        image += b"".join(pixel(column, row, size) for row in range(size) for column in range(size))
        image += bytes((size + 31) // 32 * 4 * size)  # the mask: nothing is hidden
        head += struct.pack("<4B2H2I", size, size, 0, 0, 1, 32, len(image), 6 + 16 * len(sizes) + len(body))
        body += image
    return head + body


def add_launchers(work: Path, home: Path) -> None:
    def macro(key: str) -> str:
        texts = (f"\r\n{text}\r\n" for text in TEXTS[key])
        return f"#define {key.upper().replace('-', '_')} " + ", ".join(f"L{json.dumps(text)}" for text in texts)

    (work / "texts.h").write_text("".join(f"{macro(key)}\n" for key in TEXTS if key.startswith("launcher-")), "ascii")
    (work / "icon.ico").write_bytes(icon())
    (work / "icon.rc").write_text('1 ICON "icon.ico"\n', "ascii")
    run(WINDRES, "icon.rc", "icon.o", cwd=work)
    build = [GCC, "-Os", "-s", "-Wall", "-Werror", "-nostdlib", "-Wl,-e,begin", "-I."]
    for name, extra in {"cadlink.exe": [], "cadlink-drop.exe": ["-DDROP", "icon.o"]}.items():
        run(*build, ROOT / "scripts/windows/launcher.c", *extra, "-lkernel32", "-o", home / name, cwd=work)


def add_manual(home: Path) -> None:
    for folder in ("docs", "templates"):
        shutil.copytree(ROOT / folder, home / folder)
    shutil.copy(ROOT / "README.md", home)  # it holds the manual's index
    (home / "examples").mkdir()
    for example in ROOT.glob("examples/*.d[wx][gf]"):
        if len(example.suffixes) == 1:  # not the results of a run
            shutil.copy(example, home / "examples")
    text = "\n\n".join(TEXTS["zip-readme"]).format(version=VERSION)
    (home / "README.txt").write_text(text, "utf-8-sig", newline="\r\n")


def pack(home: Path, path: Path) -> None:
    names = sorted(file.relative_to(home.parent) for file in home.rglob("*") if file.is_file())
    refuse([f"{name} is too long a name" for name in names if len(str(name)) > LONGEST_NAME])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in names:
            archive.write(home.parent / name, name)
    refuse([f"it is over {MOST_BYTES // 10**6} MB"] * (path.stat().st_size > MOST_BYTES))


def refuse(reasons: Sequence[str]) -> None:
    if reasons:
        sys.exit(f"No zip was made: {'; '.join(reasons)}.")


def build(work: Path, folder: Path) -> Path:
    """`work` is an empty folder, and keeps what was fetched."""
    require(TOOLS)
    fetch(work)
    home = work / "cadlink"
    parts = add_python(work / "conda", home / "python")
    parts += add_libraries(work / "wheels", home / "python/Lib/site-packages")
    refuse(licences.objections(parts))
    licences.write(parts, home / "licences")
    # The folder may be read-only, and unzipping changes files' times: so compiled now, and checked against nothing.
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    if not compileall.compile_dir(home, quiet=1, workers=0, stripdir=str(work), invalidation_mode=unchecked):
        refuse(["a library does not compile"])
    add_launchers(work, home)
    add_manual(home)
    draft = work / f"cadlink-{VERSION}-windows.zip"
    pack(home, draft)
    folder.mkdir(parents=True, exist_ok=True)
    path = Path(shutil.move(draft, folder / draft.name))
    print(f"{path}: {path.stat().st_size / 1e6:.0f} MB, {len(parts)} parts", flush=True)
    return path


if __name__ == "__main__":
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(__doc__)
    with TemporaryDirectory() as scratch:
        build(Path(scratch), Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist")
