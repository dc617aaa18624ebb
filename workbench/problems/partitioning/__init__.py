"""Set partitioning over explicit columns with two costs."""
