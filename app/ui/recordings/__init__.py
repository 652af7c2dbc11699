"""Opening, finding and exporting recordings."""
