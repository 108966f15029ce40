"""The parts of the Dimension page."""
