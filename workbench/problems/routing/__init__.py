"""Vehicle routing with two costs, and optional windows, capacity and fleet limit."""
