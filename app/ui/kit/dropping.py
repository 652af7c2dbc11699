"""Files that are dropped on a window."""

from pathlib import Path

from PyQt6.QtGui import QDropEvent


def dropped_file(event: QDropEvent) -> Path | None:
    urls = data.urls() if (data := event.mimeData()) else []
    return next((Path(url.toLocalFile()) for url in urls if url.isLocalFile()), None)
