# No Ray: threads of the calling process.
name: inline
