"""Builds the Windows installer on Debian, and tries it under Wine. docs/installing.md says how."""
