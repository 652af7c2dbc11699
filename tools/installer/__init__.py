"""Builds the Windows installer on Debian, and tries it under Wine. docs/developers/installer.md says how."""
