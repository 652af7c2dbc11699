"""Signal processing. Every stage is causal, keeps bounded state, and ignores how its input is cut into blocks."""

from dsp import _old_paths

_old_paths.install()
