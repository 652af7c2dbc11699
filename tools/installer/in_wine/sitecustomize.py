"""Ways round what Wine 8 lacks. The check adds this to the installed Python; the installer does not hold it."""

import ctypes
import sys

if sys.platform == "win32":
    from PyQt6.QtGui import QGuiApplication

    QGuiApplication.setDesktopSettingsAware(False)  # or Qt aborts, asking for UISettings

    _look_up = ctypes.CDLL.__getitem__
    # pyserial binds this as it is imported, and calls it only to explain a failure.
    _ALIASES = {"CM_MapCrToWin32Err": "CM_Get_Version"}
    ctypes.CDLL.__getitem__ = lambda library, name: _look_up(library, _ALIASES.get(name, name))
