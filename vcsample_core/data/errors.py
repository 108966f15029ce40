"""The one family of errors. Each message names the cause and the remedy."""

from vcsample_core.data.messages import Note, Part


class VcsampleError(Exception):
    """Anything vcsample refuses to do. Its arguments are the parts of a message for the user."""

    @property
    def parts(self) -> tuple[Part, ...]:
        return Note(*(part if isinstance(part, Part) else str(part) for part in self.args)).parts

    def __str__(self) -> str:
        return str(Note(*self.parts))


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
