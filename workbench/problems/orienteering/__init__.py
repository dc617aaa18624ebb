"""Team orienteering: travel cost against the profit of optional customers."""
