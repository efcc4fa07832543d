"""The figures of one RDM group, each with the value that the engine gave it."""
