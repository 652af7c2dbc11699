"""Everything that touches the outside: files, the simulator and sound."""
