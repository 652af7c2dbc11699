"""`cprscope`: the window with the built-in demo, and on the first start a choice of what to do."""

import argparse
from pathlib import Path

from app.cli.options import DEFAULTS, add_method_options, add_window_options
from app.cli.screen import has_display, show

OFFSCREEN_S = 20.0
OFFSCREEN_PICTURE = Path("cprscope-demo.png")


def configure(parser: argparse.ArgumentParser) -> None:
    add_method_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run, **DEFAULTS)


def run(options: argparse.Namespace) -> int:
    from app.monitor.sources import demo_source
    from app.settings import has_saved_settings

    if not has_display():
        options.duration = OFFSCREEN_S if options.duration is None else options.duration
        options.screenshot = options.screenshot or OFFSCREEN_PICTURE
    is_plain = all(getattr(options, name) is None for name in DEFAULTS)
    return show(demo_source(), options, welcome=is_plain and not has_saved_settings())
