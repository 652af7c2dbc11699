"""Analysis of an organised rhythm: its beats, its atrial signal and its majority beat."""
