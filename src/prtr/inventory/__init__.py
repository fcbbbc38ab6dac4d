"""From estimates to an inventory: the choice among them, thresholds and non-point allocation."""
