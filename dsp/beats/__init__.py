"""What there is to say about an organised rhythm: its beats, its atrial signal and its majority beat."""
