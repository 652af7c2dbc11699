"""Everything that touches the outside: serial devices, files, the simulator and sound."""

import dsp  # noqa: F401 - it makes the import paths of earlier releases work
