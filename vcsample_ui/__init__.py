"""What the pages share: the shell, state and caching, figures, and the launcher."""
