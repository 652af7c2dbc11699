"""What keeps programs working that were written for an earlier release. cprscope itself uses none of it."""
