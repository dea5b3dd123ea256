"""Pictures of solved cases, as pages for a git host and a static site."""
