"""Case folders: the whole input of one calculation, as files. Plain Python."""
