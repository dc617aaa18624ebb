"""Bus and driver scheduling for one line, after Bodart (2004)."""
