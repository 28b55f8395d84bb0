"""Errors whose message is one plain sentence, fit to show to the user."""


class MsaError(Exception):
    """The root of every error that this package raises on purpose."""


class AudioError(MsaError):
    """A song cannot be read."""


class PlaybackError(MsaError):
    """No sound can be played."""


class AnnotationError(MsaError):
    """An annotation or beat file cannot be read, or a format cannot hold an annotation."""


class ProjectError(MsaError):
    """A project file cannot be read."""


class ParameterError(MsaError, ValueError):
    """A parameter is unknown or out of range."""


class WriteError(MsaError):
    """A file cannot be written. Any older file of that name is untouched."""


def cause_of(error: OSError) -> str:
    """The system's own words, to follow a colon."""
    return (error.strerror or str(error)).lower()
