"""`make test-windows`: install our wheel in a Windows Python, and run this folder's tests with it under wine.

Arguments go to pytest. Wine's prefix and the Python are kept in ~/.cache/picogauge/windows, which may be deleted.
They are not in the checkout, since a prefix holds a link to /, which a search of the tree might follow.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "picogauge", "windows")
PREFIX, PYTHON, TOOLS = CACHE / "wine", CACHE / "python", CACHE / "tools"
VERSION = "3.11"
COMPILER = "x86_64-w64-mingw32-gcc"
NEEDED = {
    "wine": "Debian's wine and wine64",
    COMPILER: "Debian's gcc-mingw-w64-x86-64-win32",
    "micromamba": "it fetches conda-forge's Python for Windows",
}
WINE = {
    "WINEPREFIX": str(PREFIX),
    "WINEARCH": "win64",
    "WINEDEBUG": "-all",
    # No offer to download Mono or Gecko, no entries in the user's menus, and no debugger to wait on after a crash.
    # Python's own C library goes before wine's, which lacks some of what numpy calls.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b",
    "WINEPATH": f"Z:{PYTHON};Z:{PYTHON / 'Library' / 'bin'}".replace("/", "\\"),
    "LC_ALL": "C.UTF-8",  # for the names of files. Windows' own code page is then 1252
}


def run(*command):
    subprocess.run(command, check=True)


def wine(*command):
    """Its exit status. The output goes through a pipe, for Python cannot start with a Unix file as its output."""
    process = subprocess.Popen(
        ["wine", *command],
        env=os.environ | WINE,
        cwd=ROOT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    for line in process.stdout:
        print(line.decode(errors="replace").rstrip(), flush=True)
    return process.wait()


def make_tools():
    """uv judges each dependency's markers for Windows, where pip would judge them for this system."""
    run(sys.executable, "-m", "pip", "install", "--quiet", "--target", TOOLS, "uv")


def make_python():
    run("micromamba", "create", "-qy", "--platform", "win-64", "-p", PYTHON, "-c", "conda-forge", f"python={VERSION}")
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)  # Windows could not tell it from Lib


def make_prefix():
    if wine("wineboot", "--init") or wine("winecfg", "-v", "win10"):
        sys.exit("wine could not make its prefix")
    library = PREFIX / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        run(COMPILER, "-shared", "-o", library, HERE / "bcryptprimitives.c", "-ladvapi32")


def make_once(folder, make):
    """One that was cut short is made again."""
    if not (folder / "ready").exists():
        print(f"Making {folder}", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        make()
        (folder / "ready").touch()


def install_our_wheel():
    uv, wheels = TOOLS / "bin" / "uv", CACHE / "wheels"
    shutil.rmtree(wheels, ignore_errors=True)
    run(uv, "build", "--quiet", "--wheel", "--python", sys.executable, "--out-dir", wheels, ROOT)
    for_windows = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", VERSION, "--only-binary", ":all:"]
    where = ["--python", sys.executable, "--target", PYTHON / "Lib" / "site-packages"]
    what = ["--reinstall-package", "picogauge", *wheels.glob("*.whl"), "pytest", "pytest-timeout"]
    run(uv, "pip", "install", "--quiet", *for_windows, *where, *what)


def main():
    if missing := [f"  {program} ({source})" for program, source in NEEDED.items() if not shutil.which(program)]:
        sys.exit("\n".join(["The tests for Windows need an x86-64 Linux. Install these first:", *missing]))
    CACHE.mkdir(parents=True, exist_ok=True)
    make_once(TOOLS, make_tools)
    make_once(PYTHON, make_python)
    make_once(PREFIX, make_prefix)
    install_our_wheel()
    # The other tests' conftest.py needs libraries that a plain install lacks.
    options = ["--confcutdir", "tests/windows", "-p", "no:cacheprovider", "-v", *sys.argv[1:]]
    sys.exit(wine(PYTHON / "python.exe", "-m", "pytest", "tests/windows", *options))


if __name__ == "__main__":
    main()
