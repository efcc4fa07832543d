"""Version 1. Routes and keys may be added to it, and none is ever renamed or taken away."""
