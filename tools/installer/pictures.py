"""The icon, and the picture beside the installer's first and last pages."""

from pathlib import Path

from PIL import Image  # type: ignore[import-not-found, unused-ignore]

from tools.installer.commands import call
from tools.installer.places import ROOT, WORK

ICON_SIZES = (256, 64, 48, 32, 24, 16)
SIDE_SIZE = (328, 628)  # twice NSIS's, for dense screens
SIDE_COLOUR = "#10161e"


def _logo(size: int) -> Image.Image:
    path = WORK / f"logo-{size}.png"
    call("rsvg-convert", f"--width={size}", f"--height={size}", "--output", path, ROOT / "resources" / "cprscope.svg")
    return Image.open(path).convert("RGBA")


def write_icon(path: Path) -> None:
    largest, *others = map(_logo, ICON_SIZES)
    largest.save(path, sizes=[(size, size) for size in ICON_SIZES], append_images=others, bitmap_format="bmp")


def write_side(path: Path) -> None:
    side = Image.new("RGB", SIDE_SIZE, SIDE_COLOUR)
    logo = _logo(200)
    side.paste(logo, ((side.width - logo.width) // 2, side.height // 5), logo)
    side.save(path)
