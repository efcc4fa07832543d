"""An invented utility, loaded through the same services that staff use."""
