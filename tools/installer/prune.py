"""Takes out what the program never loads. The check under Wine imports all that the program names, to prove it."""

import shutil
from collections.abc import Iterable
from pathlib import Path

# The first four are ours, and pyqtgraph imports the rest.
QT_MODULES = ("QtCore", "QtGui", "QtSvg", "QtWidgets", "QtOpenGL", "QtOpenGLWidgets", "QtTest")
QT_PLUGINS = ("qjpeg", "qmodernwindowsstyle", "qoffscreen", "qsvg", "qsvgicon", "qwindows")
UNUSED_STANDARD = (
    *(f"Lib/{name}" for name in ("distutils", "ensurepip", "idlelib", "lib2to3", "msilib", "pydoc_data", "test")),
    *(f"Lib/{name}" for name in ("tkinter", "turtle.py", "turtledemo", "venv", "*/test")),
    *(f"DLLs/{name}" for name in ("*.ico", "*test*", "_msi.pyd", "_tkinter.pyd", "xxlimited*")),
)
UNUSED_PACKAGED = (
    *("bin", "share", ".lock", "*.whl", "*.dist-info/direct_url.json", "*.dist-info/uv_cache.json"),
    *("**/tests", "**/conftest.py", "**/__pycache__"),
    *(f"**/*.{suffix}" for suffix in ("a", "c", "cpp", "dylib", "h", "lib", "pxd", "pxi", "pyi", "pyx")),
    *(f"PyQt6/{name}" for name in ("bindings", "lupdate", "QAx*", "Qt6/qml", "Qt6/qsci", "Qt6/translations")),
    *(f"scipy/{name}" for name in ("cluster", "datasets", "fftpack", "misc", "odr")),
    *("numpy/distutils", "pandas/io/clipboard", "pyqtgraph/examples", "pyqtgraph/opengl"),
    *(f"_sounddevice_data/*/*{kind}*.dll" for kind in ("32bit", "arm64", "asio")),
)


def remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)  # its folder may have gone before it


def prune(runtime: Path) -> None:
    packages = runtime / "Lib" / "site-packages"
    remove(path for pattern in UNUSED_STANDARD for path in runtime.glob(pattern))
    remove(path for pattern in UNUSED_PACKAGED for path in packages.glob(pattern))
    remove(path for path in packages.glob("PyQt6/Qt*.pyd") if path.stem not in QT_MODULES)
    remove(path for path in packages.glob("PyQt6/Qt6/plugins/*/*") if path.stem not in QT_PLUGINS)
    remove(folder for folder in packages.glob("PyQt6/Qt6/plugins/*") if not any(folder.iterdir()))
