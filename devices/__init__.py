"""Everything that touches the outside: serial devices, files, the simulator and sound."""
