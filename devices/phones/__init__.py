"""Phones as compression sensors and as remotes: a small HTTPS server, who may use it, and their readings."""
