"""BDF2 with Newton's method, step control and events. Nothing here knows any physics."""
