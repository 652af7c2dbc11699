"""A disk that takes nothing more."""

import resource
from contextlib import contextmanager


@contextmanager
def full_disk():
    """No file of this process can be written meanwhile, whoever the user is."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
