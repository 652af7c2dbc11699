"""The `cprscope` command for Windows: the launcher that pip would make, but with a relative path to its Python."""

import io
import zipfile

# The launcher reads this line, and gives Python the archive that follows it.
SHEBANG = b"#!<launcher_dir>\\..\\runtime\\python.exe\r\n"
SCRIPT = "import sys\nfrom app.cli import main\n\nsys.exit(main())\n"


def command_from(stub: bytes) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr(zipfile.ZipInfo("__main__.py"), SCRIPT)
    return stub + SHEBANG + archive.getvalue()
