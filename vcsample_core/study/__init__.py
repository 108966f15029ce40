"""The experiments of Riondato and Upfal on any data: error by sample size, and time."""
