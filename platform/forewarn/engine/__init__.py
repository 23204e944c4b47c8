"""One slice's way: the jobs that workers do, and the conductor that hands them out."""
