"""Compatibility code for programs written against an earlier release. cprscope itself uses none of it."""
