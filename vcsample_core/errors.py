"""The one family of errors. Each message names the cause and the remedy."""


class VcsampleError(Exception):
    """Anything vcsample refuses to do. The message is written for the user."""


class DataError(VcsampleError):
    """The baskets cannot be read, or cannot be read safely."""


class SettingError(VcsampleError, ValueError):
    """A setting is out of range, or does not fit the others."""


class LimitError(VcsampleError):
    """The work would pass a stated limit, so it stopped instead of being cut short."""


class TooManyPatterns(LimitError):
    """Of a sample, this does not show that the exact result is too large as well."""


class Cancelled(VcsampleError):
    """Raised by a progress callback to stop the work."""
