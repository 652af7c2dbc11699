"""A progress bar, shown only on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager

from devices.progress import Progress


@contextmanager
def progress_bar(title: str, keep: bool = False) -> Iterator[Progress]:
    """Shows a progress bar, and yields the function that moves it.

    Without `keep`, it appears only if the work takes a while, and goes when the work is done.
    """
    from tqdm import tqdm

    layout = title + " {percentage:3.0f}% |{bar}| {elapsed}, {remaining} to go"
    with tqdm(total=1.0, bar_format=layout, disable=None, leave=keep, delay=0 if keep else 0.5) as bar:

        def progress(share: float) -> None:
            bar.update(min(share, 1.0) - bar.n)

        yield progress
