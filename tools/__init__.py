"""Development tools: training, measurement and pictures for the manual."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `cprscope` command does
