"""What every page shares: navigation, sidebar, settings, their URL, the queue and caches."""
