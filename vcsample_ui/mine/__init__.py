"""The parts of the Mine page."""
