"""The parts of the Error study page."""
