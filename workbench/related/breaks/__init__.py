"""Time-dependent routing on a road graph, with breaks that sit out slow hours."""
