"""Tables and global cost functions, one a file: its meaning beside its decomposition."""
