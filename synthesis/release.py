"""The version, which the build reads too, so that a copy that is not installed also knows it."""

VERSION = "0.4.0"
